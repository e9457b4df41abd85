// Charges as the overview, a seller, a resource and a statement all show them.
import { answer } from '../lib/api.js';
import { dollarsChart } from '../lib/chart.js';
import * as col from '../lib/columns.js';
import { chosenDays, clip, length } from '../lib/days.js';
import { count, span } from '../lib/format.js';
import { isByZone, kindOf, kindsNamed, signsOf } from '../lib/kinds.js';
import { times } from '../lib/money.js';
import { card, link, quiet } from '../lib/parts.js';
import { here, href, param } from '../lib/route.js';
import { table } from '../lib/table.js';
import { ANY, totalsOf } from '../lib/totals.js';
import { WHOLE, emptyText, withWithheldLines } from '../lib/wholeness.js';
import { amountFigure } from './gaps.js';

/** The days and charge that the address chooses, as the API takes them. */
export const chosen = (more) => ({ ...chosenDays(), charge: param('charge'), ...more });

export const chargeTotals = (filter) => totalsOf('charges', chosen(filter));

export const creditTotals = (filter) => totalsOf('credits', chosen(filter));

/** The lines of the days and charge that the address chooses, with a row for each that is withheld. */
export async function chargeLines(filter) {
  const { lines, wholeness } = await answer('charges', 'lines', chosen(filter));
  return withWithheldLines(
    lines.map((line) => clip(line, chosenDays())),
    wholeness,
  );
}

/** On how many days a total has dollars. It says nothing of a total that has none and is not whole. */
export function daysNote(totals) {
  const known = totals.days.filter((day) => day.amount != null).length;
  return (known > 0 || totals.state === WHOLE) && `on ${count(known, 'day')}`;
}

export function billedFigures(totals) {
  const costly = totals.days.filter((day) => Number(day.amount) > 0);
  const peak = costly.reduce((most, day) => (Number(day.amount) > Number(most.amount) ? day : most), costly[0]);
  return [
    amountFigure('Billed', totals.amount, totals.state, { note: daysNote(totals) }),
    amountFigure('Offset', totals.offset, totals.state, { note: 'by the greater-of rule' }),
    // Any day with withheld money could be the costliest, so this rests on the whole total.
    peak && amountFigure('Costliest day', peak.amount, totals.state, { note: peak.name }),
  ];
}

/** Says which of some kinds are negative, and who pays them. */
export function signsNote(kinds) {
  const text = signsOf(kinds);
  return text !== '' && quiet(text);
}

export function chargesByDay(totals, filter) {
  const days = chosenDays();
  return card(
    'Charges by day',
    totals.days.length === 0
      ? quiet(emptyText(totals.wholeness, `Nothing is billed for ${span(days.start, days.end)}.`))
      : dollarsChart('Charges by day', days, totals, (date) =>
          href('day', { date, charge: param('charge'), ...filter }),
        ),
    signsNote(totals.kinds),
  );
}

export function byChargeTable(totals, label) {
  const rows = totals.kinds.map((kind) => ({
    charge: kind.name,
    amount: totals.byCharge[kind.name],
    state: totals.stateOf(kind),
  }));

  // A share means nothing of a total that is not whole, or in which payments cancel charges.
  const hasShares = totals.state === WHOLE && rows.every((row) => Number(row.amount) > 0);
  return table(
    'By charge',
    rows,
    [
      col.charge({ link: (row) => here({ charge: row.charge }) }),
      col.total(label, 'amount', col.stated),
      hasShares &&
        col.number('Share', (row) => ((100 * row.amount) / totals.amount).toFixed(1), {
          format: (share) => `${share}%`,
        }),
    ],
    { sort: `-${label}` },
  );
}

/** A line's dollars over all its days. Null where it is withheld. */
export const overItsDays = (line) => line.amount && times(line.amount, length(line));

export const signsOfLines = (lines) => signsOf(kindsNamed(lines.map((line) => line.charge))) || null;

export const explainLine = (line, date, statement) =>
  href('explain', {
    date,
    charge: line.charge,
    seller: line.seller,
    resource: line.resource,
    zone: line.resource ? '' : line.zone,
    product: line.product,
    basis: line.basis,
    row: line.row,
    statement,
  });

/** Some kinds are billed for a zone, not a resource. A gap may not tell which zone or resource it hides. */
function subjectOf(line) {
  if (isByZone(kindOf(line.charge))) return `Zone ${line.zone || ANY}`;
  if (kindOf(line.charge).subject === 'party') return line.row || '–';
  return line.row ? `${line.resource} · ${line.row}` : line.resource || ANY;
}

export const subjectColumn = () => ({ ...col.resource(), show: subjectOf });

export const rateColumns = () => [
  col.mw('MW', (line) => line.mw || null),
  col.money('Rate', (line) => line.rate || null),
  col.upper('Basis', 'basis'),
  col.upper('Product', 'product'),
];

/** Lines of several days each, from `withWithheldLines`. Those of a statement lead straight to their explanation at its close. */
export const linesTable = (lines, { subject, statement }) =>
  table(
    'Charge lines',
    lines,
    [
      col.text(
        'Start',
        'start',
        statement
          ? {}
          : { link: (line) => href('day', { date: line.start, seller: line.seller, resource: line.resource }) },
      ),
      col.text('End', 'end'),
      col.total('Billed', overItsDays, col.stated),
      col.charge(),
      subject,
      col.money('Each day', 'amount', col.stated),
      rateColumns(),
      col.actions((line) => line.amount != null && link('Explain', explainLine(line, line.start, statement))),
    ],
    { sort: 'Start', about: signsOfLines(lines) },
  );

export function forfeitsTable(forfeits, wholeness) {
  const entries = wholeness.withheld.filter((entry) => kindOf(entry.charge).reportedOnly);
  const rows = withWithheldLines(forfeits, wholeness, entries);
  if (rows.length === 0) return null;
  return table(
    'Forfeited auction credits',
    rows,
    [
      col.resource(),
      col.total('Forfeited', overItsDays, col.stated),
      col.days(),
      col.text('Relief', 'relief'),
      col.mw('MW', 'mw'),
      col.money('Rate', 'rate'),
    ],
    { about: 'Given up for relief. They are not charges, and only the whole bill counts them.' },
  );
}
