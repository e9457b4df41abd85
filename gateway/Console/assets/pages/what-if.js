// Tries changes to the facts. They live in the address, and nothing is stored.
import { seesAll } from '../lib/account.js';
import { post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { form } from '../lib/form.js';
import { signedMoney, words } from '../lib/format.js';
import { button, card, figures, filters, heading, later, notice, picker } from '../lib/parts.js';
import { go, here, listParam, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE } from '../lib/wholeness.js';
import {
  changeIn,
  changedFacts,
  changedLines,
  changedParties,
  changedVerdicts,
  withheldNotice,
} from '../shared/comparison.js';
import { dayFields, mwField, replacementFields, resourceField, sellerField, stamped } from '../shared/fields.js';
import { amountFigure } from '../shared/gaps.js';

const testDay = { name: 'date', label: 'Day of the test', kind: 'date' };

/** But for a derate, each is named for its table of facts. */
const KINDS = new Map(
  Object.entries({
    derate: [
      'A derate',
      resourceField(),
      sellerField({ optional: true, hint: 'Blank for its only owner.' }),
      mwField('icap_mw', 'ICAP left, MW'),
      ...dayFields(),
    ],
    rating_tests: [
      'A rating test',
      resourceField(),
      testDay,
      mwField('tested_mw', 'Tested MW', 'It stands in place of a test on that day.'),
    ],
    operational_failures: ['A failed operational test', resourceField(), ...dayFields()],
    load_tests: [
      'A load test',
      { name: 'registration', label: 'Registration' },
      testDay,
      mwField('reduction_mw', 'Reduction MW'),
    ],
    class_ratings: [
      'A class rating',
      { name: 'elcc_class', label: 'ELCC class' },
      { name: 'delivery_year', label: 'Delivery year' },
      mwField('rating', 'Final rating', 'A fraction, such as 0.36.'),
    ],
    replacements: ['A replacement', ...replacementFields()],
  }).map(([kind, [label, ...fields]]) => [kind, { label, fields }]),
);

const tryOut = (changes) =>
  post('what-if', {
    derates: changes.filter((change) => change.kind === 'derate').map((change) => change.values),
    facts: changes.filter((change) => change.kind !== 'derate').map(({ kind, values }) => ({ [kind]: values })),
  });

/** The answer that let a change be added, kept for the page that then shows it. */
let justTried;

function outcome(effect) {
  const isSame = [effect.lines, effect.parties, effect.verdicts, effect.newGaps].every((rows) => rows.length === 0);
  const changeFigure = (label, role, difference) => {
    const { amount, state } = changeIn(effect, { role }, difference);
    return amountFigure(label, amount, state, { format: signedMoney });
  };
  const sameText =
    effect.wholeness.state === WHOLE
      ? 'No charge, credit or verdict would change'
      : 'No known amount changes, but one that is withheld may';
  return [
    withheldNotice(effect),
    figures(
      changeFigure('Change in charges', 'seller', effect.chargesDifference),
      // A seller's what-if leaves the credits out, which is not a change of zero.
      seesAll() && changeFigure('Change in credits', 'lse', effect.creditsDifference),
    ),
    isSame && notice('', sameText),
    changedLines(effect),
    changedVerdicts(effect.verdicts),
    changedParties('Sellers', effect, 'seller'),
    changedParties('LSEs', effect, 'lse'),
    changedFacts(effect, false),
  ];
}

export function whatIf() {
  const changes = listParam('changes').filter((change) => KINDS.has(change.kind) && change.values);
  const kind = KINDS.has(param('kind')) ? param('kind') : 'derate';
  const show = (list) => go(here({ changes: list.length > 0 && JSON.stringify(list) }));
  const known = justTried?.changes === param('changes') && justTried.effect;
  justTried = null;

  async function add(typed) {
    const values = Object.fromEntries(
      Object.entries(kind === 'replacements' ? stamped(typed) : typed).filter(([, value]) => value),
    );
    const list = [...changes, { kind, values }];
    justTried = { effect: await tryOut(list), changes: JSON.stringify(list) };
    show(list);
  }

  return [
    heading('What-if', {
      about: 'Change facts and see the effect on charges and credits. Nothing is stored or published.',
    }),
    card(
      'Add a change',
      filters(picker('Kind', 'kind', Object.fromEntries([...KINDS].map(([name, { label }]) => [name, label])), kind)),
      form(KINDS.get(kind).fields, { ...params('resource', 'seller'), delivery_year: param('year') }, 'Try it', add),
    ),
    changes.length > 0 && [
      table('Changes tried', changes, [
        col.text('Change', (change) => KINDS.get(change.kind).label),
        col.prose('Values', (change) =>
          Object.entries(change.values)
            .map(([name, value]) => `${words(name)} ${value}`)
            .join(' · '),
        ),
        col.actions((change) => button('Remove', () => show(changes.filter((other) => other !== change)))),
      ]),
      later('The effect', async () => outcome(known || (await tryOut(changes)))),
    ],
  ];
}
