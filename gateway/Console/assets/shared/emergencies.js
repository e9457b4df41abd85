// The emergencies of some days, and what they charge and credit. Other pages lead to them with `emergenciesTable`.
import { answer } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { addDays, chosenDays } from '../lib/days.js';
import { span } from '../lib/format.js';
import { emergencyKind } from '../lib/kinds.js';
import { sum } from '../lib/money.js';
import { later } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { stateIn, touches } from '../lib/wholeness.js';

export const NET_IMPORTS = 'Net imports';

export const dayOf = (time) => time.slice(0, 10);

/** A time of the API is on the Eastern clock already. */
export const clockOf = (time) => `${dayOf(time)} ${time.slice(11, 16)}`;

/** The intervals, and the totals by day, party and resource, with the wholeness of both. */
export async function performanceOf(filter) {
  const [{ intervals }, { totals, wholeness }] = await Promise.all([
    answer('performance/intervals', 'intervals', filter),
    answer('performance/totals', 'totals', filter),
  ]);
  return { intervals, totals, wholeness };
}

/** Gives `stateOf(direction, lines)`: whether what some lines pay, or receive, is whole. A storm has thousands of each. */
export function statesIn(wholeness) {
  const byParty = Map.groupBy(wholeness.withheld, (entry) => entry.party);
  return (direction, lines) => {
    const asked = { ...lines, role: 'seller', charge: emergencyKind(direction).name };
    const near = lines.party ? [byParty.get(lines.party) ?? [], byParty.get('') ?? []].flat() : wholeness.withheld;
    const isOfImports = lines.resource === '';
    return stateIn(
      wholeness,
      near.some((entry) => touches(entry, asked) && !(isOfImports && entry.resource)),
    );
  };
}

/** Adds up some totals, which are those of the `lines` that are named. */
export const moneyOf = (totals, lines, stateOf) => ({
  ...lines,
  amount: sum(totals.map((row) => row.amount)),
  credit: sum(totals.map((row) => row.credit)),
  amountState: stateOf('pays', lines),
  creditState: stateOf('receives', lines),
});

export const chargedColumn = () => col.total('Charged', 'amount', { state: (row) => row.amountState });

export const creditedColumn = () => col.total('Bonus credits', 'credit', { state: (row) => row.creditState });

/** An emergency is a run of days that each have an interval. */
function runsOf(intervals) {
  const runs = [];
  for (const { time } of intervals) {
    const day = dayOf(time);
    if (runs.length === 0 || day > addDays(runs.at(-1).end, 1)) runs.push({ start: day, from: time, intervals: 0 });
    runs.at(-1).end = day;
    runs.at(-1).intervals++;
  }
  return runs;
}

/** Those of the chosen days, with a seller's or a resource's money where one is named. */
export async function emergenciesOf(filter = {}) {
  const { intervals, totals, wholeness } = await performanceOf({ ...chosenDays(), ...filter });
  const stateOf = statesIn(wholeness);
  const rows = runsOf(intervals).map((run) => {
    const own = totals.filter((row) => run.start <= row.date && row.date <= run.end);
    return { ...moneyOf(own, run, stateOf), isAssessed: own.length > 0 };
  });
  return { rows, wholeness };
}

export const emergenciesTable = (title, rows, filter, empty) =>
  table(
    title,
    rows,
    [
      col.text('Days', (row) => span(row.start, row.end), {
        link: (row) => href('emergency', { start: row.start, end: row.end, ...filter }),
      }),
      chargedColumn(),
      creditedColumn(),
      col.text('First interval', 'from', { format: clockOf }),
      col.number('Intervals', 'intervals'),
    ],
    {
      empty,
      about:
        'Monthly statements bill this money in instalments. It comes on top of the charges by day, and is not in their totals.',
    },
  );

/** For another page. It takes no room where no emergency assessed the seller or resource. */
export const emergenciesPart = (filter) =>
  later(
    'Emergencies',
    async () => {
      const rows = (await emergenciesOf(filter)).rows.filter((row) => row.isAssessed);
      return rows.length > 0 && emergenciesTable('Emergencies', rows, filter);
    },
    null,
  );
