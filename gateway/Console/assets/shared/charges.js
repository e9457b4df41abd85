// Charges as the overview, a seller, a resource and a statement all show them.
import { get } from '../lib/api.js';
import { dollarsChart } from '../lib/chart.js';
import * as col from '../lib/columns.js';
import { chosenDays, length } from '../lib/days.js';
import { count, money, span } from '../lib/format.js';
import { times } from '../lib/money.js';
import { card, figure, link, quiet } from '../lib/parts.js';
import { here, href, param } from '../lib/route.js';
import { table } from '../lib/table.js';

/** The days and charge that the address chooses, as the API takes them. */
export const chosen = (more) => ({ ...chosenDays(), charge: param('charge'), ...more });

export const chargeTotals = (filter) => get('totals/charges', chosen(filter));

export function billedFigures(totals) {
  const peak = totals.days.reduce(
    (most, day) => (!most || Number(day.amount) > Number(most.amount) ? day : most),
    null,
  );
  return [
    figure('Billed', money(totals.amount), `on ${count(totals.days.length, 'day')}`),
    figure('Offset', money(totals.offset), 'by the greater-of rule'),
    peak && figure('Costliest day', money(peak.amount), peak.name),
  ];
}

export function chargesByDay(totals, filter) {
  const days = chosenDays();
  return card(
    'Charges by day',
    totals.days.length === 0
      ? quiet(`Nothing is billed for ${span(days.start, days.end)}.`)
      : dollarsChart('Charges by day', days, totals, (date) =>
          href('day', { date, charge: param('charge'), ...filter }),
        ),
  );
}

export const byChargeTable = (totals, label) =>
  table(
    'By charge',
    Object.entries(totals.byCharge).map(([charge, amount]) => ({ charge, amount })),
    [
      col.charge({ link: (row) => here({ charge: row.charge }) }),
      col.total(label, 'amount'),
      col.number('Share', (row) => ((100 * row.amount) / totals.amount).toFixed(1), { format: (share) => `${share}%` }),
    ],
    { sort: `-${label}` },
  );

export const explainLine = (line, date, statement) =>
  href('explain', {
    date,
    charge: line.charge,
    seller: line.seller,
    resource: line.resource,
    zone: line.resource ? '' : line.zone,
    product: line.product,
    basis: line.basis,
    statement,
  });

/** A load test is billed for a zone, not a resource. */
export const subjectColumn = () => ({ ...col.resource(), show: (line) => line.resource || `Zone ${line.zone}` });

export const rateColumns = () => [
  col.mw('MW', 'mw'),
  col.money('Rate', 'rate'),
  col.upper('Basis', 'basis'),
  col.upper('Product', 'product'),
];

/** Lines of several days each. Those of a statement lead straight to their explanation at its close. */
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
      col.total('Billed', (line) => times(line.amount, length(line))),
      col.charge(),
      subject,
      col.money('Each day', 'amount'),
      rateColumns(),
      col.actions((line) => link('Explain', explainLine(line, line.start, statement))),
    ],
    { sort: 'Start' },
  );

export const forfeitsTable = (forfeits) =>
  forfeits.length > 0 &&
  table(
    'Forfeited auction credits',
    forfeits,
    [
      col.resource(),
      col.total('Forfeited', (row) => times(row.amount, length(row))),
      col.days(),
      col.text('Relief', 'relief'),
      col.mw('MW', 'mw'),
      col.money('Rate', 'rate'),
    ],
    { about: 'Given up for relief. They are not charges, and are in no total above.' },
  );
