// All sellers, and one seller's charges, shortfalls, sources and requests.
import { ownParties } from '../lib/account.js';
import { answer, get, list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { chosenDays, clip } from '../lib/days.js';
import { signsOf } from '../lib/kinds.js';
import { unknown } from '../lib/names.js';
import { action, dayFilters, figures, heading, later, link } from '../lib/parts.js';
import { href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { ANY, withWithheldRows } from '../lib/totals.js';
import { emptyText } from '../lib/wholeness.js';
import { marketLines, netPosition } from '../shared/bill.js';
import {
  billedFigures,
  chargeLines,
  chargeTotals,
  chargesByDay,
  forfeitsTable,
  linesTable,
  subjectColumn,
} from '../shared/charges.js';
import { emergenciesPart } from '../shared/emergencies.js';
import { wholenessNotice } from '../shared/gaps.js';
import { verdictsTable } from '../shared/verdicts.js';

export async function sellers() {
  const [directory, totals] = await Promise.all([get('directory', chosenDays()), chargeTotals()]);
  const rows = new Map(
    directory.sellers.map((row) => [row.seller, { name: row.seller, resources: row.resources, byCharge: {} }]),
  );
  totals.parties.forEach((party) => rows.set(party.name, { ...rows.get(party.name), ...party }));

  // Money that could be anybody's leaves no seller's total whole.
  const everybody = [...rows.keys()];
  const sellersOf = (entry) => (entry.party ? [entry.party] : everybody);
  return [
    heading('Sellers', { tools: dayFilters() }),
    wholenessNotice(totals.wholeness),
    table(
      'Charges by seller',
      withWithheldRows([...rows.values()], totals.wholeness, sellersOf),
      [
        col.seller('name'),
        col.total('Billed', 'amount', col.stated),
        col.byCharge(totals),
        col.number('Resources', 'resources'),
      ],
      {
        sort: '-Billed',
        size: 25,
        about: signsOf(totals.kinds) || null,
        empty: emptyText(totals.wholeness, 'No seller holds a resource on these days.'),
      },
    ),
  ];
}

const resourceLink = (seller, id) => href('resource', { id, seller, ...params('start', 'end', 'charge') });

async function positions(seller, days) {
  const rows = (await list('positions', 'positions', { seller, ...days })).map((row) => clip(row, days));
  const replace = (row) =>
    link('Replace', href('replace', { seller, resource: row.resource, start: row.start, end: row.end }));
  return table(
    'Positions',
    rows,
    [
      col.text('Resource', 'resource', { link: (row) => resourceLink(seller, row.resource) }),
      col.available(),
      col.days(),
      col.mw('Position MW', 'positionMw'),
      col.mw('Commitment MW', 'commitmentMw'),
      col.text('Cause', 'cause'),
      col.actions((row) => Number(row.availableMw) < 0 && replace(row)),
    ],
    { sort: 'Available MW', size: 10, about: 'In UCAP. Available is negative when short.' },
  );
}

async function purchases(seller, days) {
  const rows = await list('purchases', 'purchases', { seller, ...days });
  return (
    rows.length > 0 &&
    table(
      'Buy bids and Locational UCAP',
      rows,
      [
        col.text('Id', 'id'),
        col.mw('Available MW', 'availableMw'),
        col.mw('UCAP MW', 'ucapMw'),
        col.words('Kind', 'sourceType'),
        col.days(),
        col.text('LDA', 'lda'),
        col.upper('Product', 'product'),
      ],
      { size: 10 },
    )
  );
}

export async function seller() {
  const seller = param('id');
  const days = chosenDays();
  const totals = await chargeTotals({ seller });
  const isBilled = totals.parties.some((party) => party.name === seller && party.amount != null);
  if (!isBilled && !ownParties('seller').includes(seller)) {
    const names = (await get('directory')).sellers.map((row) => row.seller);
    // One that only buys, imports in an emergency or has posted lines is not in the directory.
    const hasRows = async (path, field) => seller !== '' && (await list(path, field, { seller })).length > 0;
    const isKnown =
      names.includes(seller) ||
      (await hasRows('purchases', 'purchases')) ||
      (await hasRows('market-lines', 'lines')) ||
      (await hasRows('performance/totals', 'totals'));
    if (!isKnown) throw unknown('seller', seller, names);
  }

  const byResource = col.text('Resource', 'name', {
    link: (row) => row.name !== ANY && resourceLink(seller, row.name),
    show: (row) => row.name || 'Billed by zone',
  });
  const tools = [
    dayFilters(),
    action('Statements', href('statements', { seller })),
    action('Advice', href('advice', { seller }), true),
  ];
  return [
    heading(seller, { trail: [['Sellers', href('sellers', params('start', 'end', 'charge'))]], tools }),
    wholenessNotice(totals.wholeness),
    figures(billedFigures(totals)),
    later('Net position', () => netPosition({ seller })),
    later('Market lines', () => marketLines({ seller })),
    emergenciesPart({ seller }),
    chargesByDay(totals, { seller }),
    totals.resources.length > 0 && [
      table(
        'By resource',
        totals.resources,
        [byResource, col.total('Billed', 'amount', col.stated), col.byCharge(totals)],
        {
          sort: '-Billed',
          size: 10,
        },
      ),
      later('Charge lines', async () => linesTable(await chargeLines({ seller }), { subject: subjectColumn() })),
    ],
    later('Positions', () => positions(seller, days)),
    later('Purchases', () => purchases(seller, days)),
    later('Requests', async () =>
      verdictsTable(await list('verdicts', 'verdicts', { seller, ...days }), [col.resource()], { size: 5 }),
    ),
    later('Forfeits', async () => {
      const { forfeits, wholeness } = await answer('forfeits', 'forfeits', { seller, ...days });
      return forfeitsTable(
        forfeits.map((row) => clip(row, days)),
        wholeness,
      );
    }),
  ];
}
