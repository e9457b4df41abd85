// One day's charge lines, each a step from its explanation.
import { answer } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { addDays, dateParam, yearOf } from '../lib/days.js';
import { kindOf } from '../lib/kinds.js';
import { action, heading } from '../lib/parts.js';
import { here, href, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { emptyText, withWithheldLines } from '../lib/wholeness.js';
import { explainLine, rateColumns, signsOfLines, subjectColumn } from '../shared/charges.js';
import { wholenessNotice } from '../shared/gaps.js';

export const trailOf = ({ seller, resource }) =>
  [
    ['Overview', href('')],
    seller && [seller, href('seller', { id: seller })],
    resource && [resource, href('resource', { id: resource, seller })],
  ].filter(Boolean);

export async function day() {
  const date = dateParam('date', '');
  const filter = params('seller', 'resource', 'charge');
  const { lines: known, wholeness } = await answer('charges', 'lines', { ...filter, start: date, end: date });
  const lines = withWithheldLines(known, wholeness);
  const step = (text, days) => action(text, here({ date: addDays(date, days), year: yearOf(addDays(date, days)) }));
  const weekday = new Date(date).toLocaleDateString('en-US', { weekday: 'long', timeZone: 'UTC' });
  return [
    heading(`${weekday} ${date}`, {
      trail: trailOf(filter),
      about: filter.charge && kindOf(filter.charge).label,
      tools: [
        step('Day before', -1),
        step('Day after', 1),
        Object.values(filter).some(Boolean) && action('All of this day', href('day', { date })),
        action('Credits', href('lses', { start: date, end: date, year: yearOf(date) })),
      ],
    }),
    wholenessNotice(wholeness),
    table(
      'Charge lines',
      lines,
      [
        subjectColumn(),
        col.total('Billed', 'amount', { ...col.stated, link: (line) => explainLine(line, date) }),
        col.charge(),
        col.seller(),
        rateColumns(),
        col.total('Gross', 'gross', col.stated),
        col.total('Offset', 'offset', col.stated),
      ],
      {
        sort: '-Billed',
        size: 25,
        about: `Each billed amount leads to its explanation. ${signsOfLines(lines) ?? ''}`,
        empty: emptyText(wholeness, 'Nothing is billed for this day.'),
      },
    ),
  ];
}
