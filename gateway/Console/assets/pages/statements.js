// Closed periods, their statements, and how each differs from the version before.
import { has, seesAll } from '../lib/account.js';
import { feed, get, list, notFound } from '../lib/api.js';
import * as col from '../lib/columns.js';

import { instant, money, signedMoney } from '../lib/format.js';
import { kindOf } from '../lib/kinds.js';
import { action, card, figure, figures, filters, heading, later, link, picker, quiet } from '../lib/parts.js';
import { href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { stateOfTotal, withWithheldLines } from '../lib/wholeness.js';
import { forfeitsTable, linesTable, overItsDays, signsOfLines, subjectColumn } from '../shared/charges.js';
import { closeForm, outOfDate, successorNotice } from '../shared/closing.js';
import { changedFacts, changedLines, changedParties, withheldNotice } from '../shared/comparison.js';
import { amountFigure, wholenessNotice } from '../shared/gaps.js';
import { changedInstalments, instalmentsTable } from '../shared/instalments.js';
import { chargesOf, marketState, unissued, wholenessOf } from '../shared/statement-wholeness.js';

const ROLES = { seller: 'Seller', lse: 'LSE' };

const issued = (filter) =>
  feed('statements', 'statements', (row) => row.number, { ...filter, totals_only: true, with_successor: true });

const statementsTable = (title, rows) =>
  table(
    title,
    rows.map((row) => ({ ...row, state: stateOfTotal(wholenessOf(row)) })),
    [
      col.text('Statement', 'number', {
        link: (row) => href('statement', { id: row.number }),
        format: (number) => (number ? `No. ${number}` : 'Not issued'),
      }),
      col.party(),
      col.money('To bill', 'difference', col.stated),
      col.money('Total', 'total', col.stated),
      col.money('Billed before', 'billedBefore'),
      col.text('Role', (row) => ROLES[row.role]),
      col.text('Period', 'period'),
      col.number('Version', 'version'),
      rows.some((row) => Number(row.supersededBy) > 0) &&
        col.text('Superseded by', (row) => (Number(row.supersededBy) > 0 ? `No. ${row.supersededBy}` : '')),
      col.instant('Issued', 'issuedAt'),
    ],
    { id: 'statements', sort: '-Issued', empty: 'No statement has been issued.' },
  );

const closingsTable = (closings) =>
  table(
    'Closings',
    closings,
    [
      col.text('Period', 'period', { link: (row) => href('statements', { period: row.period }) }),
      col.number('Version', 'version'),
      // These are the whole market's. To a party, their marks would read as a warning about its own money.
      seesAll() && [
        col.money('Charged', 'charged', { state: marketState }),
        col.money('Credited', 'credited', { state: marketState }),
      ],
      closings.some((row) => row.whyNoCredits) && col.prose('Credits', 'whyNoCredits'),
      col.number('Statements', 'statements'),
      closings.some((row) => row.withheld.length > 0) && col.number('Gaps', (row) => row.withheld.length),
      col.instant('Closed', 'closedAt'),
      col.text('Closed by', 'closedBy'),
    ],
    { sort: '-Closed', size: 5, empty: 'No period has been closed.' },
  );

export async function statements() {
  const { seller, lse } = params('seller', 'lse');
  const closings = await list('closings', 'closings');
  if (seller || lse) {
    const trail = [
      ['Statements', href('statements')],
      [seller || lse, href(seller ? 'seller' : 'lse', { id: seller || lse })],
    ];
    const own = await issued({ seller, lse });
    const party = { role: seller ? 'seller' : 'lse', party: seller || lse };
    return [
      heading(`Statements of ${seller || lse}`, { trail }),
      statementsTable('Statements', [...own, ...unissued(closings, own, party)]),
    ];
  }

  const period =
    param('period') || closings.toSorted((left, right) => left.closedAt.localeCompare(right.closedAt)).at(-1)?.period;
  const rows = period ? await issued({ period }) : [];
  const ofPeriod = closings.filter((closing) => closing.period === period);
  return [
    heading('Statements', {
      about: 'A statement never changes. Closing a period again issues a new version, which bills the difference.',
    }),
    closings.length > 0 && later('Out of date', outOfDate),
    closingsTable(closings),
    period && statementsTable(`Statements for ${period}`, [...rows, ...unissued(ofPeriod, rows)]),
    has('operator', 'billing') && card('Close a period', closeForm()),
  ];
}

async function differences(shown) {
  const earlier = (await issued({ period: shown.period, [shown.role]: shown.party })).filter(
    (row) => row.version < shown.version,
  );
  const against = param('against') || shown.supersedes;
  const comparison = await get('comparisons/statements', { statement: shown.number, against });
  return [
    filters(
      picker(
        'Compare with',
        'against',
        Object.fromEntries(earlier.map((row) => [row.number, `Version ${row.version} (No. ${row.number})`])),
        against,
      ),
      link('Open that version', href('statement', { id: against })),
    ),
    withheldNotice(comparison),
    changedInstalments(comparison, shown.party),
    changedLines(comparison),
    changedParties('Changed credits', comparison, 'lse'),
    changedFacts(comparison, true),
  ];
}

const creditsTable = ({ party, number }, credits) =>
  table(
    'Credit lines',
    credits,
    [
      col.days(),
      col.total('Credited', overItsDays, col.stated),
      col.charge(),
      credits.some((line) => line.zone || line.row) && col.text('Subject', (line) => line.zone || line.row),
      col.money('Each day', 'amount', col.stated),
      credits.some((line) => line.mw) && [
        col.mw('MW', (line) => line.mw || null),
        col.money('Rate', (line) => line.rate || null),
      ],
      col.actions(
        (line) =>
          line.amount != null &&
          link(
            'Explain',
            href('explain', {
              lse: party,
              charge: line.charge,
              zone: line.zone,
              row: line.row,
              date: line.start,
              statement: number,
            }),
          ),
      ),
    ],
    {
      about: credits.some((line) => kindOf(line.charge).marketLine)
        ? 'The LSE pays a negative amount.'
        : signsOfLines(credits),
    },
  );

/** A seller pays its difference and an LSE receives its own. A negative one goes the other way. */
function cashFigure({ role, difference, version }, state) {
  const isReversed = difference.startsWith('-');
  const pays = (role === 'seller') !== isReversed;
  const format = version > 1 && !isReversed ? signedMoney : money;
  return amountFigure(pays ? 'To pay' : 'To receive', difference.replace('-', ''), state, { format });
}

export async function statement() {
  if (!/^\d{1,15}$/.test(param('id')))
    throw notFound(`There is no statement '${param('id')}'. Statements are numbered from 1.`);
  const shown = await get(`statements/${param('id')}`, { with_successor: true });
  const isSeller = shown.role === 'seller';
  const wholeness = wholenessOf(shown);
  const state = stateOfTotal(wholeness);
  const lines = withWithheldLines(isSeller ? shown.lines : shown.credits, wholeness);
  const rules = Object.entries(shown.rules)
    .map(([year, name]) => ` · rules for ${year}: ${name}`)
    .join('');
  return [
    heading(`Statement ${shown.number}: ${shown.party}, ${shown.period}`, {
      trail: [
        ['Statements', href('statements')],
        [shown.period, href('statements', { period: shown.period })],
      ],
      about: `Version ${shown.version} · issued ${instant(shown.issuedAt)}${rules}`,
      tools: [
        action(shown.party, href(shown.role, { id: shown.party })),
        action('All its statements', href('statements', { [shown.role]: shown.party })),
      ],
    }),
    successorNotice(shown),
    wholenessNotice(wholeness, { isLive: false }),
    shown.carriedOver.length > 0 && quiet('What was billed before and is now withheld stays billed.'),
    figures(
      amountFigure('Total', shown.total, state),
      figure('Billed before', money(shown.billedBefore)),
      cashFigure(shown, state),
    ),
    table('By charge', chargesOf(shown), [
      col.charge(),
      col.words('Direction', 'direction'),
      col.difference('Difference', 'difference', col.stated),
      col.total('Total', 'total', col.stated),
      col.total('Billed before', 'billedBefore'),
    ]),
    shown.version > 1 && later('Differences', () => differences(shown)),
    instalmentsTable(shown, wholeness),
    isSeller ? linesTable(lines, { subject: subjectColumn(), statement: shown.number }) : creditsTable(shown, lines),
    forfeitsTable(shown.forfeits, wholeness),
  ];
}
