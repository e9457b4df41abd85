// Replacement requests, and the form that gives a request's verdict before it is sent.
import { has } from '../lib/account.js';
import { get, list, post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { yearDays } from '../lib/days.js';
import { h } from '../lib/dom.js';
import { Faults, form } from '../lib/form.js';
import { signedMoney } from '../lib/format.js';
import { nearest } from '../lib/names.js';
import { action, button, card, command, figure, figures, heading, link } from '../lib/parts.js';
import { href, param, params, remember } from '../lib/route.js';
import { marked } from '../lib/wholeness.js';
import { changeIn, changedLines, changedVerdicts, withheldNotice } from '../shared/comparison.js';
import { replacementFields, sourcesOf, stamped } from '../shared/fields.js';
import { verdictNotice, verdictsTable } from '../shared/verdicts.js';

const STATUSES = {
  accepted: 'provisional until approved',
  approved: 'final',
  rejected: 'a rule is broken',
  waiting: 'for a missing fact',
};

export async function replacements() {
  const verdicts = await list('verdicts', 'verdicts', yearDays());
  const approve = (row) =>
    row.status === 'accepted' &&
    has('operator') &&
    command('Approve', `Approve revision ${row.revision} of ${row.id}? That is final.`, () =>
      post('replacements/approve', { id: row.id, revision: row.revision }),
    );
  const tally = ([status, note]) =>
    figure(
      status[0].toUpperCase() + status.slice(1),
      link(verdicts.filter((row) => row.status === status).length, href('replacements', { status })),
      note,
    );
  return [
    heading('Replacements', {
      tools: [
        param('status') && action('Show all', href('replacements')),
        action('Request a replacement', href('replace'), true),
      ],
    }),
    verdicts.length > 0 && figures(Object.entries(STATUSES).map(tally)),
    verdictsTable(
      verdicts.filter((row) => [row.status, ''].includes(param('status'))),
      [col.actions(approve), col.text('Revision', 'revision'), col.seller(), col.resource()],
      param('status') ? { empty: `No request is ${param('status')}.` } : {},
    ),
  ];
}

const hint = (name, names) => (names.length > 0 ? ` Nearest: ${nearest(name, names, 3).join(', ')}.` : '');

/** The market would keep a request with a mistyped name waiting, and take a used id for a correction. A person means neither. */
async function checkNames(values) {
  const { id, seller } = values;
  const [taken, held, sources] = await Promise.all([
    list('verdicts', 'verdicts', { id, seller }),
    sourcesOf({ seller, source_type: 'resource' }),
    sourcesOf(values),
  ]);
  if (held.length === 0)
    throw new Faults({
      seller: `'${seller}' is not found.${hint(
        seller,
        (await get('directory')).sellers.map((row) => row.seller),
      )}`,
    });
  const lacks = (name, names) =>
    !names.includes(name) && `'${name}' is not found among ${seller}’s.${hint(name, names)}`;
  const faults = Object.entries({
    id: taken.length > 0 && `Request ${id} exists already.`,
    resource: lacks(values.resource, held),
    source: lacks(values.source, sources),
  }).filter(([, fault]) => fault);
  if (faults.length > 0) throw new Faults(Object.fromEntries(faults));
}

async function send(request) {
  const { status, faults, verdict } = await post('replacements', { request });
  if (status === 'refused') throw new Faults(Object.fromEntries(faults.map((fault) => [fault.field, fault.cause])));
  return verdictNotice(
    `Sent. Request ${verdict.id} is ${verdict.status}`,
    verdict,
    h(
      'p',
      null,
      link('See why', href('explain', { request: verdict.id })),
      ' · ',
      link('All requests', href('replacements')),
    ),
  );
}

async function preview(values, attempt) {
  remember(values);
  await checkNames(values);
  const effect = await post('what-if', { seller: values.seller, facts: [{ replacements: stamped(values) }] });
  const verdict = effect.verdicts.find((row) => row.id === values.id).after;
  const change = changeIn(effect, { role: 'seller' }, effect.chargesDifference);
  // Stamped when it is first sent, so that sending again after a lost answer is the same request.
  let request;
  const sending = () => attempt(() => send((request ??= stamped(values))));
  return [
    verdictNotice(
      `Not sent yet. It would be ${verdict.status}`,
      verdict,
      `Change in ${values.seller}’s charges: ${marked(change.amount, change.state, signedMoney)}`,
    ),
    h(
      'div',
      { class: 'row' },
      verdict.status === 'accepted'
        ? button('Send the request', sending, { class: 'primary' })
        : button('Send it anyway', sending),
    ),
    withheldNotice(effect),
    changedLines(effect),
    changedVerdicts(effect.verdicts.filter((row) => row.id !== values.id)),
  ];
}

export function replace() {
  const fields = replacementFields();
  return [
    heading('Request a replacement', {
      trail: [['Replacements', href('replacements')]],
      about: 'The market’s own rules judge it first. Nothing is stored until you send it.',
    }),
    card('Request', form(fields, params(...fields.map((field) => field.name)), 'Check the verdict', preview)),
  ];
}
