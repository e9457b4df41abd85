// The answers to replacement requests.
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { badge, notice } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';

export const TONES = { approved: 'good', accepted: 'good', rejected: 'bad', waiting: 'warn' };

export const statusBadge = (verdict) => (verdict ? badge(words(verdict.status), TONES[verdict.status]) : '–');

export const reasonsOf = (verdict) =>
  verdict?.reasons.map((reason) => `${words(reason.code)}: ${reason.message}`) ?? [];

export const reasonsColumn = (verdictOf) =>
  col.prose('Reasons', (row) => reasonsOf(verdictOf(row)).join(' '), {
    show: (row) => reasonsOf(verdictOf(row)).map((reason) => h('div', null, reason)),
  });

export const verdictNotice = (title, verdict, ...more) =>
  notice(
    TONES[verdict.status],
    title,
    verdict.reasons.length > 0 &&
      h(
        'ul',
        null,
        reasonsOf(verdict).map((reason) => h('li', null, reason)),
      ),
    more,
  );

export const verdictsTable = (verdicts, columns, options) =>
  table(
    'Requests',
    verdicts,
    [
      col.text('Request', 'id', { link: (row) => href('explain', { request: row.id }) }),
      col.text('Status', 'status', { show: statusBadge }),
      columns,
      col.days(),
      reasonsColumn((row) => row),
    ],
    { empty: 'No replacement has been requested for these days.', ...options },
  );
