// Two settlements side by side, for a statement's difference, a what-if and a replacement's preview.
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { notice } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { subjectColumn } from './charges.js';
import { gapsTable } from './gaps.js';
import { reasonsColumn, statusBadge } from './verdicts.js';

export const withheldNotice = ({ newGaps }) =>
  newGaps.length > 0 && [
    notice('warn', 'Some amounts are now withheld', 'They depend on data that is missing. That is not a saving.'),
    gapsTable('New gaps', newGaps),
  ];

export function changedLines({ lines, facts }) {
  const causesOf = (line) =>
    line.causes
      .map((place) => facts[place])
      .map((fact) => `${words(fact.table)} ${fact.key.replaceAll('|', ' ')}: ${fact.change}`);
  return (
    lines.length > 0 &&
    table('Changed lines', lines, [
      subjectColumn(),
      col.difference('Difference', 'difference'),
      col.charge(),
      col.seller(),
      col.days(),
      col.money('Each day before', (line) => line.before?.amount),
      col.money('Each day after', (line) => line.after?.amount),
      col.prose('Caused by', (line) => causesOf(line).join('; '), {
        show: (line) => causesOf(line).map((cause) => h('div', null, cause)),
      }),
    ])
  );
}

export function changedParties(title, { parties }, role) {
  const rows = parties.filter((row) => row.role === role);
  return (
    rows.length > 0 &&
    table(
      title,
      rows,
      [
        col.party(),
        col.difference('Difference', 'difference'),
        col.charge(),
        col.total('Before', 'before'),
        col.total('After', 'after'),
      ],
      { sort: '-Difference', size: 10, about: 'Before and after cover only the days that differ.' },
    )
  );
}

export const changedVerdicts = (verdicts) =>
  verdicts.length > 0 &&
  table('Changed verdicts', verdicts, [
    col.text('Request', 'id'),
    col.text('Before', (row) => row.before?.status, { show: (row) => statusBadge(row.before) }),
    col.text('After', (row) => row.after?.status, { show: (row) => statusBadge(row.after) }),
    reasonsColumn((row) => row.after),
  ]);

/** Facts that were only tried are not stored, so they have no page to lead to. */
export const changedFacts = ({ facts }, areStored) =>
  facts.length > 0 &&
  table('Changed facts', facts, [
    col.words('Table', 'table'),
    col.text('Key', 'key', { link: (fact) => areStored && href('facts', { table: fact.table, key: fact.key }) }),
    col.prose('Change', 'change'),
    areStored && col.text('Origin', (fact) => (fact.after ?? fact.before).origin),
  ]);
