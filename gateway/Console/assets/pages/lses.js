// Credits to all load-serving entities, and to one.
import { ownParties } from '../lib/account.js';
import { list } from '../lib/api.js';
import { dollarsChart } from '../lib/chart.js';
import * as col from '../lib/columns.js';
import { chosenDays, clip } from '../lib/days.js';
import { signsOf } from '../lib/kinds.js';
import { unknown } from '../lib/names.js';
import { action, card, dayFilters, figures, heading, later, pair, quiet } from '../lib/parts.js';
import { here, href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { ANY, withWithheldRows } from '../lib/totals.js';
import { emptyText, touches } from '../lib/wholeness.js';
import { marketLines, netPosition } from '../shared/bill.js';
import { byChargeTable, creditTotals, daysNote, signsNote } from '../shared/charges.js';
import { amountFigure, wholenessNotice } from '../shared/gaps.js';
import { obligationsOf } from '../shared/obligations.js';

const NOTHING = 'Nothing is credited for these days.';

/** An entry that names no LSE is about each one that has an obligation on its days. */
async function rowsOf(totals) {
  if (!totals.parties.some((party) => party.name === ANY)) return totals.parties;
  const obligations = await obligationsOf(chosenDays());
  const lsesOf = (entry) => {
    if (entry.party) return [entry.party];
    const sharing = obligations.filter(({ start, end }) => touches(entry, { start, end }));
    return sharing.length > 0 ? sharing.map((row) => row.lse) : [ANY];
  };
  const named = totals.parties.filter((party) => party.name !== ANY);
  return withWithheldRows(named, totals.wholeness, lsesOf);
}

export async function lses() {
  const totals = await creditTotals();
  return [
    heading('Load-serving entities', { tools: dayFilters('lse') }),
    wholenessNotice(totals.wholeness),
    table(
      'Credits by LSE',
      await rowsOf(totals),
      [col.lse('name'), col.total('Credited', 'amount', col.stated), col.byCharge(totals)],
      {
        sort: '-Credited',
        size: 25,
        about: signsOf(totals.kinds) || null,
        empty: emptyText(totals.wholeness, NOTHING),
      },
    ),
  ];
}

export async function lse() {
  const lse = param('id');
  const days = chosenDays();
  const totals = await creditTotals({ lse });
  const isCredited = totals.parties.some((party) => party.name === lse && party.amount != null);
  if (!isCredited && !ownParties('lse').includes(lse)) {
    const names = (await obligationsOf({})).map((row) => row.lse);
    const hasLines = async () => lse && (await list('market-lines', 'lines', { lse })).length > 0;
    if (!names.includes(lse) && !(await hasLines())) throw unknown('LSE', lse, names);
  }

  const explained = col.byCharge(totals, (kind, day) => href('explain', { lse, charge: kind.name, date: day.name }));
  const obligations = later('Obligations', async () =>
    table(
      'Obligations',
      (await obligationsOf({ lse, ...days })).map((row) => clip(row, days)),
      [col.days(), col.mw('UCAP MW', 'ucapMw')],
      { size: 6, sort: 'Start' },
    ),
  );
  return [
    heading(lse, {
      trail: [['LSEs', href('lses', params('start', 'end', 'charge'))]],
      tools: [dayFilters('lse'), action('Statements', href('statements', { lse }))],
    }),
    wholenessNotice(totals.wholeness),
    figures(amountFigure('Credited', totals.amount, totals.state, { note: daysNote(totals) })),
    later('Net position', () => netPosition({ lse })),
    later('Market lines', () => marketLines({ lse })),
    totals.days.length === 0
      ? [card('Credits by day', quiet(emptyText(totals.wholeness, NOTHING))), obligations]
      : [
          card(
            'Credits by day',
            dollarsChart('Credits by day', days, totals, (date) => here({ start: date, end: date })),
            signsNote(totals.kinds),
          ),
          table(
            'Daily credits',
            totals.days,
            [col.text('Date', 'name'), col.total('Credited', 'amount', col.stated), explained],
            {
              size: 10,
              about: 'Each charge’s amount leads to its explanation.',
            },
          ),
          pair(byChargeTable(totals, 'Credited'), obligations),
        ],
  ];
}
