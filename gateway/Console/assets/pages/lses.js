// Credits to all load-serving entities, and to one.
import { get, list } from '../lib/api.js';
import { dollarsChart } from '../lib/chart.js';
import * as col from '../lib/columns.js';
import { chosenDays, clip } from '../lib/days.js';
import { CHARGES, count, money, span } from '../lib/format.js';
import { unknown } from '../lib/names.js';
import { action, card, dayFilters, figure, figures, heading, later, notice, pair, quiet } from '../lib/parts.js';
import { here, href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { byChargeTable, chosen } from '../shared/charges.js';
import { gapsNotice } from '../shared/gaps.js';

const withheld = ({ withheldDays: dates }) =>
  dates.length > 0 &&
  notice(
    'warn',
    `Credits are withheld on ${count(dates.length, 'day')}`,
    `Charges are billed, but an obligation is missing (${span(dates[0], dates.at(-1))}). Those days are in no total here.`,
  );

export async function lses() {
  const gaps = gapsNotice(chosen());
  const totals = await get('totals/credits', chosen());
  return [
    heading('Load-serving entities', { tools: dayFilters() }),
    gaps,
    withheld(totals),
    table('Credits by LSE', totals.parties, [col.lse('name'), col.total('Credited', 'amount'), col.byCharge(totals)], {
      sort: '-Credited',
      size: 25,
      empty: 'Nothing is credited for these days.',
    }),
  ];
}

const obligationsOf = (filter) => list('obligations', 'obligations', filter);

export async function lse() {
  const [lse, days] = [param('id'), chosenDays()];
  const totals = await get('totals/credits', chosen({ lse }));
  if (!lse || totals.parties.length === 0) {
    const names = (await obligationsOf({})).map((row) => row.lse);
    if (!names.includes(lse)) throw unknown('LSE', lse, names);
  }

  const explained = Object.entries(CHARGES)
    .filter(([charge]) => charge in totals.byCharge)
    .map(([charge, label]) =>
      col.total(label, (day) => day.byCharge[charge], {
        link: (day) => href('explain', { lse, charge, date: day.name }),
      }),
    );
  const obligations = later('Obligations', async () =>
    table(
      'Obligations',
      (await obligationsOf({ lse, ...days })).map((row) => clip(row, days)),
      [col.days(), col.mw('UCAP MW', 'ucapMw')],
      { size: 6 },
    ),
  );
  return [
    heading(lse, {
      trail: [['LSEs', href('lses', params('start', 'end', 'charge'))]],
      tools: [dayFilters(), action('Statements', href('statements', { lse }))],
    }),
    gapsNotice(days),
    withheld(totals),
    figures(figure('Credited', money(totals.amount), `on ${count(totals.days.length, 'day')}`)),
    totals.days.length === 0
      ? [card('Credits by day', quiet('Nothing is credited for these days.')), obligations]
      : [
          card(
            'Credits by day',
            dollarsChart('Credits by day', days, totals, (date) => here({ start: date, end: date })),
          ),
          table('Daily credits', totals.days, [col.text('Date', 'name'), col.total('Credited', 'amount'), explained], {
            size: 10,
            about: 'Each charge’s amount leads to its explanation.',
          }),
          pair(byChargeTable(totals, 'Credited'), obligations),
        ],
  ];
}
