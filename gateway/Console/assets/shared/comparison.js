// Two settlements side by side, for a statement's difference, a what-if and a replacement's preview.
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { words } from '../lib/format.js';
import { isInInstalments, kindOf } from '../lib/kinds.js';
import { notice } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WITHHELD, stateIn, touches } from '../lib/wholeness.js';
import { signsOfLines, subjectColumn } from './charges.js';
import { NET_IMPORTS } from './emergencies.js';
import { gapsTable, wholenessNotice } from './gaps.js';
import { reasonsColumn, statusBadge } from './verdicts.js';

const MOST_CAUSES = 6;

export function withheldNotice({ newGaps, wholeness }) {
  const opened = newGaps.filter((gap) => !gap.withholdsNothing);
  return [
    wholenessNotice(wholeness, { isLive: false }),
    opened.length > 0 && [
      notice('warn', 'Some amounts are now withheld', 'They depend on data that is missing. That is not a saving.'),
      gapsTable('New gaps', opened),
    ],
  ];
}

const isHidden = (line) => line.withheldBefore || line.withheldAfter;

/**
 * The `amount` and `state` of a change in some money: of a role, and perhaps of one party and charge. Where only one side
 * withholds some of it, the API's difference holds money that merely came into view or left it, so no amount is given.
 */
export function changeIn(comparison, money, difference) {
  const { wholeness, newGaps, closedGaps, lines } = comparison;
  const isWithheld = wholeness.withheld.some((entry) => touches(entry, money));
  if (!isWithheld) return { amount: difference, state: stateIn(wholeness, false) };

  const oneSided = [
    ...[...newGaps, ...closedGaps].flatMap((gap) => gap.withholds),
    ...lines.filter(isHidden).map((line) => ({ role: 'seller', party: line.seller, charge: line.charge })),
  ];
  return { amount: oneSided.some((entry) => touches(entry, money)) ? null : difference, state: WITHHELD };
}

export function causesColumn(facts) {
  const causesOf = (row) =>
    row.causes
      .map((place) => facts[place])
      .map((fact) => `${words(fact.table)} ${fact.key.replaceAll('|', ' ')}: ${fact.change}`);

  // A storm's line may have hundreds of readings behind it. The table of facts, and a download, have them all.
  function show(row) {
    const causes = causesOf(row);
    const more = causes.length - MOST_CAUSES;
    return [...causes.slice(0, MOST_CAUSES), more > 0 && `and ${more} more`].map(
      (cause) => cause && h('div', null, cause),
    );
  }

  return col.prose('Caused by', (row) => causesOf(row).join('; '), { show });
}

function changedSubjectColumn() {
  const column = subjectColumn();
  const isOfImports = (line) => !line.resource && isInInstalments(kindOf(line.charge));
  return { ...column, show: (line) => (isOfImports(line) ? NET_IMPORTS : column.show(line)) };
}

export function changedLines({ lines, facts, wholeness }) {
  const isInDoubt = (line) =>
    wholeness.withheld.some((entry) => touches(entry, { ...line, role: 'seller', party: line.seller }));
  const rows = lines.map((line) => ({ ...line, state: stateIn(wholeness, isHidden(line) || isInDoubt(line)) }));

  // Beside a line that is hidden, the other side's amount is known.
  const side = (label, name, flag) =>
    col.money(label, (line) => line[name]?.amount, {
      state: (line) => (isHidden(line) ? stateIn(wholeness, line[flag]) : line.state),
    });
  return (
    lines.length > 0 &&
    table(
      'Changed lines',
      rows,
      [
        changedSubjectColumn(),
        col.difference('Difference', (line) => (isHidden(line) ? null : line.difference), col.stated),
        col.charge(),
        col.seller(),
        col.days(),
        side('Each day before', 'before', 'withheldBefore'),
        side('Each day after', 'after', 'withheldAfter'),
        causesColumn(facts),
      ],
      { about: signsOfLines(lines) },
    )
  );
}

export function changedParties(title, comparison, role) {
  const rows = comparison.parties
    .filter((row) => row.role === role)
    .map((row) => ({ ...row, ...changeIn(comparison, row, row.difference) }));
  return (
    rows.length > 0 &&
    table(
      title,
      rows,
      [
        col.party(),
        col.difference('Difference', 'amount', col.stated),
        col.charge(),
        col.total('Before', 'before', col.stated),
        col.total('After', 'after', col.stated),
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
