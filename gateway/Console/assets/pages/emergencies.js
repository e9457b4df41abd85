// All emergencies, and one: its ratio, who pays and who is paid, each resource's output, and the stop-losses.
import { canOpen, seesAll } from '../lib/account.js';
import { answer, get, list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { chosenDays, monthDays, yearDays } from '../lib/days.js';
import { h } from '../lib/dom.js';
import { UNKNOWN, count, number, span } from '../lib/format.js';
import { emergencyKind } from '../lib/kinds.js';
import { sum, toCents } from '../lib/money.js';
import { action, card, figure, figures, filters, heading, later, link, pair, picker, quiet } from '../lib/parts.js';
import { here, href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE, WITHHELD, hasDollars, stateIn, worstOf } from '../lib/wholeness.js';
import {
  NET_IMPORTS,
  chargedColumn,
  clockOf,
  creditedColumn,
  dayOf,
  emergenciesOf,
  emergenciesTable,
  moneyOf,
  performanceOf,
  statesIn,
} from '../shared/emergencies.js';
import { amountFigure, wholenessNotice } from '../shared/gaps.js';
import { outputChart, ratioChart } from '../shared/interval-charts.js';

export async function emergencies() {
  const { rows, wholeness } = await emergenciesOf();
  return [
    heading('Emergencies', {
      about: 'In an emergency a seller pays for each MW that it falls short, and those that did better are paid.',
    }),
    rows.length > 0 && wholenessNotice(wholeness),
    emergenciesTable('Emergencies', rows, {}, 'There is no emergency on these days.'),
  ];
}

const partyColumn = (from = 'party') =>
  col.text('Party', from, { link: (row) => here({ seller: row[from], resource: null }) });

const resourceColumn = () =>
  col.text('Resource', (row) => row.resource || NET_IMPORTS, {
    link: (row) => row.resource && here({ resource: row.resource }),
  });

/** One row for each party, or for each of its resources, over all the days. */
function addedUp(totals, linesOf, stateOf) {
  const groups = Map.groupBy(totals, (row) => JSON.stringify(linesOf(row)));
  return [...groups.values()].map((rows) => {
    const added = (field) => rows.reduce((all, row) => all + Number(row[field]), 0).toFixed(6);
    return {
      ...moneyOf(rows, linesOf(rows[0]), stateOf),
      gross: sum(rows.map((row) => row.gross)),
      shortfallMwh: added('shortfallMwh'),
      bonusMwh: added('bonusMwh'),
    };
  });
}

const shortfallColumn = () => ({ ...col.mw('Shortfall MWh', 'shortfallMwh'), state: (row) => row.amountState });

const bonusColumn = () => ({ ...col.mw('Bonus MWh', 'bonusMwh'), state: (row) => row.creditState });

function payerTables(parties) {
  const paying = parties.filter((row) => hasDollars(row.amount) || row.amountState !== WHOLE);
  const paid = parties.filter((row) => hasDollars(row.credit) || row.creditState !== WHOLE);
  return pair(
    table('Who pays', paying, [partyColumn(), chargedColumn(), shortfallColumn()], {
      sort: '-Charged',
      size: 8,
      empty: 'Nobody is charged.',
    }),
    table('Who is paid', paid, [partyColumn(), creditedColumn(), bonusColumn()], {
      sort: '-Bonus credits',
      size: 8,
      empty: 'Nobody is credited.',
    }),
  );
}

const accountsTable = (accounts) =>
  table(
    'By resource',
    accounts,
    [
      resourceColumn(),
      chargedColumn(),
      creditedColumn(),
      partyColumn(),
      shortfallColumn(),
      bonusColumn(),
      accounts.some((row) => row.gross !== row.amount) &&
        col.total('Before the stop-loss', 'gross', { state: (row) => row.amountState }),
    ],
    { sort: '-Charged', size: 10 },
  );

/** The resource that the address names, or else the one that is charged the most. */
function outputPart(accounts, filter, stateOf) {
  const held = accounts.filter((row) => row.resource);
  if (held.length === 0) return null;
  const costliest = held.reduce((most, row) => (toCents(row.amount) > toCents(most.amount) ? row : most));
  const resource = param('resource') || costliest.resource;
  const names = [...new Set([...held.map((row) => row.resource), resource])].sort();
  return later('Expected against actual', async () => {
    const [intervals, lines] = await Promise.all([
      list('performance/intervals', 'intervals', { ...filter, resource }),
      list('performance/lines', 'lines', { ...filter, resource }),
    ]);
    const isAssessed = held.some((row) => row.resource === resource);
    return card(
      'Expected against actual',
      filters(
        picker('Resource', 'resource', Object.fromEntries(names.map((name) => [name, name])), resource),
        isAssessed && link('Its position and tests', href('resource', { id: resource, seller: filter.seller })),
      ),
      isAssessed
        ? outputChart(intervals, lines, (direction, day) => stateOf(direction, { ...day, resource }))
        : quiet(`No line of ${resource} is among these.`),
    );
  });
}

/** The interval that a chart opened. A line that a gap withholds is not in the list. */
async function intervalTable(time, filter) {
  const day = dayOf(time);
  const query = { ...filter, start: day, end: day, id: time };
  const { lines, wholeness } = await answer('performance/lines', 'lines', query);
  const stateOf = statesIn(wholeness);
  const explained = (label, field, direction) =>
    col.total(label, (line) => line[field] || null, {
      state: (line) => (line[field] === '' ? WITHHELD : stateOf(direction, line)),
      link: (line) =>
        hasDollars(line[field]) &&
        href('explain', { time, charge: emergencyKind(direction).name, seller: line.party, resource: line.resource }),
    });
  const isWhole = wholeness.state === WHOLE;
  return table(
    `The interval from ${clockOf(time)}`,
    lines,
    [
      resourceColumn(),
      explained('Charged', 'amount', 'pays'),
      explained('Bonus credits', 'credit', 'receives'),
      partyColumn(),
      col.mw('Expected MW', 'expectedMw'),
      col.mw('Actual MW', 'actualMw'),
      col.mw('Shortfall MW', 'shortfallMw'),
      col.mw('Bonus MW', 'bonusMw'),
    ],
    {
      id: 'interval',
      sort: '-Charged',
      size: 10,
      about: isWhole ? null : 'A line that a gap withholds is left out.',
      empty: isWhole ? 'Nothing was assessed in it.' : 'No line is known. That does not mean that nothing is owed.',
    },
  );
}

/** Each limit at the end of the last of these months. It counts all the year's charges so far, and is as whole as they. */
async function stopLossTable(filter) {
  const year = { ...filter, start: yearDays().start, page_size: 1 };
  const [limits, { wholeness }] = await Promise.all([
    list('performance/stop-losses', 'stopLosses', filter),
    get('performance/intervals', { ...year, end: monthDays(filter.end.slice(0, 7)).end }),
  ]);
  const stateOf = statesIn(wholeness);
  const last = new Map(limits.map((row) => [JSON.stringify([row.seller, row.resource]), row]));
  const rows = [...last.values()].map((row) => ({
    ...row,
    state: worstOf([
      stateIn(wholeness, row.used === '' || row.limit === ''),
      stateOf('pays', { party: row.seller, resource: row.resource }),
    ]),
  }));
  const percentOf = (row) => (row.state === WHOLE ? ((100 * row.used) / row.limit).toFixed(1) : null);
  const gauge = (row) => [
    h('meter', { max: 100, low: 50, high: 90, optimum: 0, value: percentOf(row), 'aria-hidden': 'true' }),
    `${percentOf(row)}%`,
  ];
  return table(
    'Stop-losses',
    rows,
    [
      resourceColumn(),
      col.number('Share used', percentOf, {
        ...col.stated,
        show: (row) => (row.state === WHOLE ? gauge(row) : UNKNOWN),
      }),
      col.money('Used', (row) => row.used || null, col.stated),
      col.money('Limit', 'limit'),
      partyColumn('seller'),
      col.mw('Highest MW', 'highestMw'),
      col.text('At the end of', 'month'),
    ],
    {
      sort: '-Share used',
      size: 10,
      about:
        'The most that a seller is charged on a resource in the delivery year, and what it has been charged since 1 June.',
      empty: 'No resource with a commitment was assessed.',
    },
  );
}

function emergencyFigures(intervals, all, isWholeMarket) {
  const ratios = intervals.map((interval) => interval.balancingRatio);
  const known = ratios.filter(Boolean).map(Number);
  const range = [Math.min(...known), Math.max(...known)].map((ratio) => number(ratio.toFixed(3), 2));
  const hidden = ratios.length - known.length;
  const undistributed = sum(intervals.map((interval) => interval.undistributed || null));
  return figures(
    amountFigure('Charged', all.amount, all.amountState),
    amountFigure('Bonus credits', all.credit, all.creditState),
    isWholeMarket &&
      hasDollars(undistributed) &&
      amountFigure('Undistributed', undistributed, all.amountState, { note: 'with no bonus MW to go to' }),
    figure(
      'Balancing Ratio',
      known.length > 0 ? span(...range) : WITHHELD,
      hidden > 0 && `withheld in ${count(hidden, 'interval')}`,
      hidden > 0 ? 'warn' : '',
    ),
    figure('Intervals', number(intervals.length), `from ${clockOf(intervals[0].time)} ET`),
  );
}

export async function emergency() {
  const { seller, time } = params('seller', 'time');
  const filter = { ...chosenDays(), seller };
  const { intervals, totals, wholeness } = await performanceOf(filter);
  const trail = [['Emergencies', href('emergencies')]];
  if (intervals.length === 0) {
    return [heading('Emergency', { trail }), quiet(`There is no emergency on ${span(filter.start, filter.end)}.`)];
  }

  const stateOf = statesIn(wholeness);
  const parties = addedUp(totals, ({ party }) => ({ party }), stateOf);
  const accounts = addedUp(totals, ({ party, resource }) => ({ party, resource }), stateOf);
  const isWholeMarket = seesAll() && !seller;
  const whose = seller || parties[0]?.party;
  return [
    heading(`Emergency of ${span(dayOf(intervals[0].time), dayOf(intervals.at(-1).time))}`, {
      trail,
      about: !isWholeMarket && whose && `Only ${whose}’s part is shown.`,
      tools: !isWholeMarket && [
        seesAll() && action('All parties', here({ seller: null })),
        whose && action('Statements', href('statements', { seller: whose })),
        whose && canOpen('advice') && action('Advice', href('advice', { seller: whose }), true),
      ],
    }),
    wholenessNotice(wholeness),
    emergencyFigures(intervals, moneyOf(totals, {}, stateOf), isWholeMarket),
    card('Balancing Ratio', ratioChart(intervals, stateOf)),
    isWholeMarket && payerTables(parties),
    outputPart(accounts, filter, stateOf),
    time !== '' && later('The interval', () => intervalTable(time, filter)),
    accountsTable(accounts),
    later('Stop-losses', () => stopLossTable(filter)),
  ];
}
