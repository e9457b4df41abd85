// The instalments of a monthly statement, and how they differ between two of its versions.
import * as col from '../lib/columns.js';
import { monthDays, yearOf } from '../lib/days.js';
import { link } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';
import { stateIn } from '../lib/wholeness.js';
import { signsOfLines } from './charges.js';
import { causesColumn } from './comparison.js';

const monthColumn = (seller) =>
  col.text('Month of the emergency', 'month', {
    link: ({ month }) => href('emergency', { ...monthDays(month), seller, year: yearOf(`${month}-01`) }),
  });

export function instalmentsTable({ instalments, party, number }, wholeness) {
  const rows = instalments.map((row) => ({ ...row, state: stateIn(wholeness, row.partial || row.carriedOver) }));
  return (
    rows.length > 0 &&
    table(
      'Instalments',
      rows,
      [
        monthColumn(party),
        col.total('On this bill', 'amount', col.stated),
        col.charge(),
        col.money('Month’s total', 'monthTotal', col.stated),
        col.money('On other bills', 'billedElsewhere'),
        col.number('Bills that share the rest', 'billsLeft'),
        col.actions((row) =>
          link('Explain', href('explain', { seller: party, charge: row.charge, statement: number })),
        ),
      ],
      { about: signsOfLines(rows) },
    )
  );
}

export function changedInstalments({ instalments, facts, wholeness }, party) {
  const stateOf = (flag) => ({ state: (row) => stateIn(wholeness, row[flag]) });
  const amount = (label, side, flag) => col.money(label, (row) => row[side]?.amount, stateOf(flag));

  // A version without the instalment does not say what the month came to, which need not be nothing.
  const monthTotal = (label, side, flag) => col.money(label, (row) => row[side]?.monthTotal ?? '', stateOf(flag));
  return (
    instalments.length > 0 &&
    table('Changed instalments', instalments, [
      monthColumn(party),
      col.difference('Difference', 'difference', {
        state: (row) => stateIn(wholeness, row.withheldBefore || row.withheldAfter),
      }),
      col.charge(),
      amount('Before', 'before', 'withheldBefore'),
      amount('After', 'after', 'withheldAfter'),
      monthTotal('Month’s total before', 'before', 'withheldBefore'),
      monthTotal('Month’s total after', 'after', 'withheldAfter'),
      causesColumn(facts),
    ])
  );
}
