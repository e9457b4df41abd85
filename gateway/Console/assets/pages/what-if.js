// Tries changes to the facts. They live in the address, and nothing is stored.
import { seesAll } from '../lib/account.js';
import { post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { form } from '../lib/form.js';
import { signedMoney, words } from '../lib/format.js';
import { emergencyKind } from '../lib/kinds.js';
import { sum } from '../lib/money.js';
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

/** The kinds that the API takes in lists of their own. Each other kind is named for its table of facts. */
const LISTS = { derate: 'derates', emergency: 'emergencies' };

const KINDS = new Map(
  Object.entries({
    derate: [
      'A derate',
      resourceField(),
      sellerField({ optional: true, hint: 'Blank for its only owner.' }),
      mwField('icap_mw', 'ICAP left, MW'),
      ...dayFields(),
    ],
    emergency: [
      'Output in an emergency',
      resourceField(),
      mwField('mw', 'MW that it gives'),
      { name: 'start', label: 'From', hint: 'Eastern time, such as 2027-01-19T06:00.' },
      { name: 'end', label: 'Until' },
      {
        ...mwField('balancing_ratio', 'Balancing Ratio', 'Such as 0.85. It may be blank within a real emergency.'),
        optional: true,
      },
      { ...mwField('bonus_rate', 'Bonus rate', 'Dollars for one MW in one interval, if it is known.'), optional: true },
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

function tryOut(changes) {
  const request = { facts: [], derates: [], emergencies: [] };
  for (const { kind, values } of changes) {
    if (kind in LISTS) request[LISTS[kind]].push(values);
    else request.facts.push({ [kind]: values });
  }
  return post('what-if', request);
}

/** The answer that let a change be added, kept for the page that then shows it. */
let justTried;

function outcome(effect) {
  const isSame = [effect.lines, effect.parties, effect.verdicts, effect.newGaps].every((rows) => rows.length === 0);
  const changeFigure = (label, role, difference) => {
    const { amount, state } = changeIn(effect, { role }, difference);
    return amountFigure(label, amount, state, { format: signedMoney });
  };

  // One seller's charge in an emergency is another's bonus credit, so their sum can hide both.
  const emergencyFigure = (kind) => {
    const parties = effect.parties.filter((row) => row.charge === kind.name);
    const difference = sum(parties.map((row) => row.difference));
    const { amount, state } = changeIn(effect, { role: 'seller', charge: kind.name }, difference);
    return (
      parties.length > 0 && amountFigure(`Of that, ${kind.label.toLowerCase()}`, amount, state, { format: signedMoney })
    );
  };
  const sameText =
    effect.wholeness.state === WHOLE
      ? 'No charge, credit or verdict would change'
      : 'No known amount changes, but one that is withheld may';
  return [
    withheldNotice(effect),
    figures(
      changeFigure('Change in charges', 'seller', effect.chargesDifference),
      ['pays', 'receives'].map(emergencyKind).map(emergencyFigure),
      // A seller's what-if leaves the credits out, which is not a change of zero.
      seesAll() && changeFigure('Change in credits', 'lse', effect.creditsDifference),
    ),
    effect.assumptions.length > 0 && notice('', 'Taken for granted', effect.assumptions),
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
