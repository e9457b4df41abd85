// All resources, and one resource's position, tests and charges.
import { list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { chosenDays, clip } from '../lib/days.js';
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { signsOf } from '../lib/kinds.js';
import { unknown } from '../lib/names.js';
import { action, card, dayFilters, figures, heading, joined, later, link, quiet } from '../lib/parts.js';
import { here, href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { emptyText, stateIn, touches } from '../lib/wholeness.js';
import { billedFigures, chargeLines, chargeTotals, chargesByDay, linesTable } from '../shared/charges.js';
import { emergenciesPart } from '../shared/emergencies.js';
import { wholenessNotice } from '../shared/gaps.js';
import { positionChart } from '../shared/position-chart.js';
import { verdictsTable } from '../shared/verdicts.js';

const sellerLinks = (row) => joined(row.sellers.map((id) => link(id, href('seller', { id }))));

/** Each resource with its amount and state. Money that a gap hides may be of a resource that the market does not list. */
function withAmounts(listed, totals) {
  const billed = new Map(totals.resources.map((row) => [row.name, row]));
  const rows = new Map(listed.map((row) => [row.resource, row]));
  for (const name of billed.keys()) {
    if (name !== '' && !rows.has(name)) rows.set(name, { resource: name, sellers: [] });
  }

  const ofAnyResource = totals.wholeness.withheld.filter((entry) => !entry.resource);
  return [...rows.values()].map((row) => {
    const own = billed.get(row.resource);
    const isInDoubt = row.sellers.some((party) =>
      ofAnyResource.some((entry) => touches(entry, { party, resource: row.resource })),
    );
    return { ...row, amount: own?.amount, state: stateIn(totals.wholeness, isInDoubt || own?.withheld.size > 0) };
  });
}

export async function resources() {
  const [listed, totals] = await Promise.all([list('resources', 'resources', chosenDays()), chargeTotals()]);
  const byZone = totals.resources.some((row) => row.name === '') && 'What is billed by zone shows under its seller.';
  return [
    heading('Resources', { tools: dayFilters() }),
    wholenessNotice(totals.wholeness),
    table(
      'Charges by resource',
      withAmounts(listed, totals),
      [
        col.resource(),
        col.total('Billed', 'amount', col.stated),
        col.text('Sellers', (row) => row.sellers.join(', '), { show: sellerLinks }),
        col.words('Type', 'type'),
        col.text('ELCC class', 'elccClass'),
        col.text('LDA', 'lda'),
        col.text('Zone', 'zone'),
      ],
      {
        sort: '-Billed',
        size: 25,
        empty: emptyText(totals.wholeness, 'The market holds no resource.'),
        about: [byZone, signsOf(totals.kinds)].filter(Boolean).join(' ') || null,
      },
    ),
  ];
}

const testsTable = (tests) =>
  tests.length > 0 &&
  table(
    'Tests',
    tests,
    [
      col.text('Start', 'start', { link: (test) => href('facts', { table: test.table, key: test.key }) }),
      col.text('End', 'end'),
      col.text('Test', (test) => (test.table === 'rating_tests' ? 'Rating test' : 'Failed operational test')),
      col.mw('Rating MW', (test) => test.ratingMw || null),
    ],
    { sort: 'Start', about: 'A rating is the ICAP reached, plus any approved outage.' },
  );

async function compliance(filter) {
  const rows = (await list('compliance', 'registrations', filter)).filter((row) => row.deliveryYear === param('year'));
  return table(
    'Load tests',
    rows,
    [
      col.text('Registration', 'registration'),
      col.mw('Short MW', 'complianceMw'),
      col.mw('Nominated MW', 'nominatedMw'),
      col.mw('Reduction MW', (row) => (row.waived ? null : row.reductionMw)),
      col.text('Tested', (row) => (row.waived ? 'waived' : row.testDate)),
    ],
    { sort: '-Short MW', about: 'In ICAP. The charge is worked out for the seller’s whole zone.' },
  );
}

export async function resource() {
  const resource = param('id');
  const seller = param('seller');
  const days = chosenDays();
  const filter = { resource, seller, ...days };
  const [[about], positions] = resource
    ? await Promise.all([list('resources', 'resources', { resource, ...days }), list('positions', 'positions', filter)])
    : [[]];
  if (!about)
    throw unknown(
      'resource',
      resource,
      (await list('resources', 'resources')).map((row) => row.resource),
    );

  const tests = list('tests', 'tests', filter);
  const charged = chargeTotals({ resource, seller });
  const owner = seller || (about.sellers.length === 1 ? about.sellers[0] : '');
  const kept = params('start', 'end', 'charge');
  const facts = [
    words(about.type),
    about.elccClass && `class ${about.elccClass}`,
    `LDA ${about.lda}`,
    about.sellers.length > 0 && h('span', null, sellerLinks(about)),
  ];
  const part =
    seller &&
    about.sellers.length > 1 &&
    h('span', null, `only ${seller}’s part is shown (`, link('show all', here({ seller: null })), ')');
  const chart = (marks) => positionChart(days, positions, marks, (date) => href('day', { date, seller, resource }));
  return [
    heading(resource, {
      trail: seller
        ? [
            ['Sellers', href('sellers', kept)],
            [seller, href('seller', { id: seller, ...kept })],
          ]
        : [['Resources', href('resources', kept)]],
      about: joined([...facts, part].filter(Boolean), ' · '),
      tools: [
        dayFilters(),
        action('Accredited UCAP', href('explain', { resource })),
        action('What-if', href('what-if', { resource, seller: owner })),
        action('Replace', href('replace', { resource, seller: owner }), true),
      ],
    }),
    // It takes no room while it loads: mostly there is none. The charges below report a failure.
    later(
      'Gaps',
      () =>
        charged.then(
          (totals) => wholenessNotice(totals.wholeness),
          () => null,
        ),
      null,
    ),
    // Without the tests the chart is still drawn, and their table says that they could not be had.
    later('Position', async () =>
      card(
        'Commitment against position and tests',
        positions.length === 0 ? quiet('Nothing is held on these days.') : chart(await tests.catch(() => [])),
      ),
    ),
    emergenciesPart({ resource, seller }),
    later('Charges', async () => {
      const [totals, lines] = await Promise.all([charged, chargeLines({ resource, seller })]);
      return lines.length === 0
        ? chargesByDay(totals)
        : [
            figures(billedFigures(totals)),
            chargesByDay(totals, { seller, resource }),
            linesTable(lines, { subject: col.seller() }),
          ];
    }),
    table(
      'Positions',
      positions.map((row) => clip(row, days)),
      [
        col.days(),
        col.available(),
        col.mw('Position MW', 'positionMw'),
        col.mw('Commitment MW', 'commitmentMw'),
        col.seller(),
        col.mw('ICAP MW', 'icapMw'),
        col.mw('FRR MW', 'frrMw'),
        col.mw('Unoffered MW', 'unofferedMw'),
        col.number('UCAP factor', 'ucapFactor'),
        col.text('Cause', 'cause'),
      ],
    ),
    later('Tests', async () => testsTable(await tests)),
    about.type === 'demand' && later('Load tests', () => compliance(filter)),
    later('Requests', async () =>
      verdictsTable(await list('verdicts', 'verdicts', filter), [col.seller()], { size: 5 }),
    ),
  ];
}
