// Each line of the monthly bills, split at a day into billed, accrued and forecast.
import { get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { yearDays } from '../lib/days.js';
import { form } from '../lib/form.js';
import { card, figures, heading, later, quiet } from '../lib/parts.js';
import { go, here, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE, emptyText, stateIn, stateOfTotal } from '../lib/wholeness.js';
import { sellerField } from '../shared/fields.js';
import { amountFigure, gapsTable, wholenessNotice } from '../shared/gaps.js';

function linesTable(answer) {
  const isIssued = (row) => row.month < answer.asOf.slice(0, 7);

  // A bill that is issued has only a billed part, and a later one has none.
  const part = (label, field, applies) =>
    col.total(label, (row) => (applies(row) ? row[field] : null), {
      state: (row) => (applies(row) ? stateIn(answer.wholeness, row.partial) : WHOLE),
    });
  const columns = [
    col.text('Bill', 'month'),
    col.party(),
    col.words('Line', 'line'),
    part('Billed', 'billed', isIssued),
    part('Accrued', 'accrued', (row) => !isIssued(row)),
    part('Forecast', 'forecast', (row) => !isIssued(row)),
  ];
  return table('Lines', answer.rows, columns, { empty: emptyText(answer.wholeness, 'Nothing is billed.') });
}

function outcome(answer) {
  const state = stateOfTotal(answer.wholeness);
  return [
    wholenessNotice(answer.wholeness),
    figures(
      amountFigure('Billed', answer.billed, state, { note: `before ${answer.asOf.slice(0, 7)}` }),
      amountFigure('Accrued', answer.accrued, state, { note: `through ${answer.asOf}, and not yet billed` }),
      amountFigure('Forecast', answer.forecast, state, { note: 'for later days, as the facts stand' }),
    ),
    linesTable(answer),
    answer.assumptions.length > 0 &&
      table('Tests that are not yet due', answer.assumptions, [
        col.text('Subject', 'subject'),
        col.resource(),
        col.text('Due', 'due'),
        col.prose('What is assumed', 'message'),
      ]),
    answer.assumesForOthers && quiet('Other parties’ tests that are not yet due are taken to pass.'),
    answer.notes.map((note) => quiet(note)),
    answer.gaps.length > 0 && gapsTable('Gaps', answer.gaps),
  ];
}

export function monthEnd() {
  const question = params('as_of', 'seller', 'lse');
  const fields = [
    { name: 'as_of', label: 'As of', kind: 'date', optional: true, hint: 'Blank for today.' },
    sellerField({ optional: true }),
    { name: 'lse', label: 'LSE', optional: true },
  ];
  return [
    heading('Month end', {
      about: 'The money of this delivery year’s days, by the bill that carries it. A party pays a positive amount.',
    }),
    card(
      'Whose bills',
      form(fields, question, 'Split', (values) => go(here(values))),
    ),
    later('Month end', async () => outcome(await get('month-end', { ...question, ...yearDays() }))),
  ];
}
