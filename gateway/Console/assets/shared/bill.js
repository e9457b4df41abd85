// A party's whole bill: its net position by month, and the market's own lines. The party pays a positive amount.
import { answer } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { datesOf, yearDays, yearOf } from '../lib/days.js';
import { isByZone, kindOf, kindsNamed } from '../lib/kinds.js';
import { sum } from '../lib/money.js';
import { link } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WITHHELD, stateIn, touches } from '../lib/wholeness.js';
import { chosen, overItsDays } from './charges.js';
import { wholenessNotice } from './gaps.js';

const SIGNS = 'The party pays a positive amount, and receives a negative one.';

const monthsOf = (days) => [...new Set(datesOf(days).map((date) => date.slice(0, 7)))];

/** The months whose bills could carry what an entry of `wholeness.withheld` hides. */
function monthsBilling(entry, billedMonths) {
  const lastYear = yearOf(entry.start).slice(5);
  switch (kindOf(entry.charge).billed) {
    case 'weekly':
    case 'monthly':
      return monthsOf(entry);
    case 'june_after_the_year':
      return [`${lastYear}-06`];
    case 'august_after_the_year':
      return [`${lastYear}-08`];
    default: {
      // Instalments fall in some of the months that follow.
      const later = [...monthsOf(yearDays()), ...billedMonths].filter((month) => month > entry.start.slice(0, 7));
      return later.length > 0 ? later : [`${lastYear}-08`];
    }
  }
}

/** An LSE's share of a penalty is a line of its own on the bill. */
const lineOf = (entry) =>
  entry.role === 'lse' && !kindOf(entry.charge).marketLine ? `${entry.charge}_credit` : entry.charge;

/** `party` names a seller or an LSE. */
export async function netPosition(party) {
  const { rows, wholeness } = await answer('bill', 'rows', chosen(party));
  const months = new Map();
  const monthNamed = (month) => {
    if (!months.has(month)) months.set(month, { month, byLine: {}, withheld: new Set() });
    return months.get(month);
  };
  for (const row of rows) monthNamed(row.month).byLine[row.line] = row.amount;
  const billedMonths = [...months.keys()];
  for (const entry of wholeness.withheld) {
    for (const month of monthsBilling(entry, billedMonths)) monthNamed(month).withheld.add(lineOf(entry));
  }
  if (months.size === 0) return null;

  const lines = kindsNamed([...rows.map((row) => row.line), ...wholeness.withheld.map(lineOf)]);
  return table(
    'Net position by month',
    [...months.values()],
    [
      col.text('Bill', 'month'),
      col.total('Net', (row) => sum(Object.values(row.byLine)), {
        state: (row) => stateIn(wholeness, row.withheld.size > 0),
      }),
      lines.map((line) =>
        col.total(line.label, (row) => row.byLine[line.name], {
          state: (row) => stateIn(wholeness, row.withheld.has(line.name)),
        }),
      ),
    ],
    { sort: 'Bill', size: 15, about: `The money of these days, by the monthly bill that carries it. ${SIGNS}` },
  );
}

function explainLink(line) {
  const subject = isByZone(kindOf(line.charge)) ? { zone: line.subject } : { row: line.subject };
  return link(
    'Explain',
    href('explain', { [line.role]: line.party, charge: line.charge, date: line.start, ...subject }),
  );
}

export async function marketLines(party) {
  const { lines, wholeness } = await answer('market-lines', 'lines', chosen(party));
  const known = lines.map((line) => {
    const named = { ...line, charge: line.line };
    const own = { ...named, zone: isByZone(kindOf(line.line)) ? line.subject : '' };
    const isInDoubt = wholeness.withheld.some((entry) => touches(entry, own));
    return { ...named, state: stateIn(wholeness, isInDoubt) };
  });
  const hidden = wholeness.withheld.map((entry) => ({ ...entry, subject: entry.zone, amount: null, state: WITHHELD }));
  if (known.length + hidden.length === 0) return null;

  return [
    wholenessNotice(wholeness),
    table(
      'Market lines',
      [...known, ...hidden],
      [
        col.charge({ label: 'Line' }),
        col.text('Subject', (line) => [line.subject, line.resource].filter(Boolean).join(' · ')),
        col.days(),
        col.total('In all', overItsDays, col.stated),
        col.money('Each day', 'amount', col.stated),
        col.mw('MW', (line) => line.mw || null),
        col.money('Rate', (line) => line.rate || null),
        col.actions((line) => line.amount != null && explainLink(line)),
      ],
      { sort: 'Start', size: 10, about: SIGNS },
    ),
  ];
}
