// The one table. Its search, order and page are kept in the address; a download holds every row that the search leaves.
import { download } from './csv.js';
import { h, nodes, put } from './dom.js';
import { number } from './format.js';
import { sum } from './money.js';
import { button, card, quiet } from './parts.js';
import { param, remember } from './route.js';
import { WHOLE, hasDollars, marked, worstOf } from './wholeness.js';

const collator = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });
const slug = (text) =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
const isBlank = (value) => value == null || value === '';

const stateOf = (column, row) => column.state?.(row) ?? WHOLE;
const textOf = (column, row) => marked(column.value?.(row), stateOf(column, row), column.format ?? String);

function sorted(rows, column, sign) {
  const compare = column.numeric ? (left, right) => left - right : collator.compare;
  return rows
    .map((row) => ({ row, value: column.value(row) }))
    .sort((left, right) =>
      isBlank(left.value) || isBlank(right.value)
        ? isBlank(left.value) - isBlank(right.value)
        : sign * compare(left.value, right.value),
    )
    .map(({ row }) => row);
}

function matching(rows, columns, search) {
  const terms = search.toLowerCase().split(/\s+/).filter(Boolean);
  if (terms.length === 0) return rows;
  return rows.filter((row) => {
    const cells = columns.map((column) => `${column.value(row) ?? ''} ${textOf(column, row)}`);
    const text = cells.join(' ').toLowerCase();
    return terms.every((term) => text.includes(term));
  });
}

function cell(column, row) {
  const value = column.value?.(row);
  const shown = column.show ? column.show(row) : textOf(column, row);
  const url = !isBlank(value) && column.link?.(row);
  const classes = nodes(
    column.numeric && 'number',
    column.prose && 'prose',
    column.value && isBlank(value) && 'quiet',
    stateOf(column, row) !== WHOLE && 'toned warn',
    column.tone?.(value) && `toned ${column.tone(value)}`,
  );
  return h(
    'td',
    { class: classes.join(' ') || null, 'data-label': column.value && !column.prose && column.label },
    url ? h('a', { href: url }, shown) : shown,
  );
}

function totalCell(column, rows) {
  const state = worstOf(rows.map((row) => stateOf(column, row)));
  return h(
    'td',
    { class: state === WHOLE ? 'number' : 'number toned warn', 'data-label': column.label },
    marked(sum(rows.map(column.value)), state, column.format),
  );
}

/** Amounts stay plain numbers, so two last columns say which of them are not whole. One with no known part is blank. */
function csvRows(columns, rows) {
  const hasStates = columns.some((column) => column.state);
  const cellsOf = (row) => {
    const notWhole = columns.filter((column) => stateOf(column, row) !== WHOLE);
    const cells = columns.map((column) =>
      notWhole.includes(column) && !hasDollars(column.value(row)) ? '' : column.value(row),
    );
    if (!hasStates) return cells;
    const state = worstOf(notWhole.map((column) => stateOf(column, row)));
    return [...cells, state, notWhole.map((column) => slug(column.label)).join(' ')];
  };
  const names = columns.map((column) => slug(column.label));
  return [hasStates ? [...names, 'wholeness', 'not_whole'] : names, ...rows.map(cellsOf)];
}

function totals(columns, rows, isPaged) {
  return (
    rows.length > 1 &&
    columns.some((column) => column.total) &&
    h(
      'tr',
      null,
      columns.map((column, i) =>
        column.total
          ? totalCell(column, rows)
          : h('td', null, i === 0 && (isPaged ? `All ${number(rows.length)}` : 'Total')),
      ),
    )
  );
}

/**
 * A column has a `label` and a `value(row)`, and may have `format(value)`, `show(row)`, `link(row)`, `tone(value)`, `numeric`, `prose` and `total`.
 * A column of amounts has a `state(row)` that says whether each is whole. One without a value holds actions.
 * `sort` is a column's label, after a minus sign for the largest first.
 */
export function table(
  title,
  rows,
  allColumns,
  { sort = '', empty = 'None.', about, size = 15, id = slug(title) } = {},
) {
  if (rows.length === 0) return card(title, quiet(empty));

  // A column of text that no row fills only takes room. One of numbers says that they are not known.
  const columns = nodes(allColumns).filter(
    (column, i) =>
      i === 0 || column.numeric || rows.some((row) => (column.value ? !isBlank(column.value(row)) : column.show(row))),
  );
  const data = columns.filter((column) => column.value);
  const state = {
    q: param(`${id}.q`),
    sort: param(`${id}.sort`) || sort.replace(/[^-].*/, slug),
    page: Number.parseInt(param(`${id}.page`), 10) || 1,
  };
  const body = h('tbody');
  const foot = h('tfoot');
  const tally = h('span', { class: 'quiet' });
  const range = h('span', { class: 'quiet', role: 'status' });
  const back = button('Previous', () => change({ page: state.page - 1 }));
  const forward = button('Next', () => change({ page: state.page + 1 }));
  const pager = h('div', { class: 'row pager' }, range, back, forward);
  const heads = columns.map((column) =>
    h(
      'th',
      { scope: 'col', class: column.numeric && 'number' },
      column.value ? button(column.label, () => change({ sort: nextSort(column), page: null })) : column.label,
    ),
  );
  let shown;

  function nextSort(column) {
    const up = slug(column.label);
    const down = `-${slug(column.label)}`;
    return state.sort === up ? down : state.sort === down ? up : column.numeric ? down : up;
  }

  function change(changes) {
    Object.assign(state, changes);
    remember(Object.fromEntries(Object.entries(changes).map(([name, value]) => [`${id}.${name}`, value])));
    draw();
    if (document.activeElement.disabled) (back.disabled ? forward : back).focus();
  }

  function draw() {
    const by = data.find((column) => slug(column.label) === state.sort.replace(/^-/, ''));
    const down = state.sort.startsWith('-');
    const found = matching(rows, data, state.q);
    const pages = Math.max(1, Math.ceil(found.length / size));
    shown = by ? sorted(found, by, down ? -1 : 1) : found;
    state.page = Math.min(Math.max(state.page ?? 1, 1), pages);
    const first = (state.page - 1) * size;
    heads.forEach((head, i) => (head.ariaSort = columns[i] === by ? (down ? 'descending' : 'ascending') : null));
    put(
      body,
      shown.slice(first, first + size).map((row) =>
        h(
          'tr',
          null,
          columns.map((column) => cell(column, row)),
        ),
      ),
      found.length === 0 &&
        h('tr', null, h('td', { colspan: columns.length, class: 'quiet' }, 'No row matches the search.')),
    );
    put(foot, totals(columns, found, pages > 1));
    put(tally, found.length < rows.length && `${number(found.length)} of `, number(rows.length));
    put(range, `${number(first + 1)} to ${number(Math.min(first + size, found.length))} of ${number(found.length)}`);
    pager.hidden = pages === 1;
    back.disabled = state.page === 1;
    forward.disabled = state.page === pages;
  }

  const save = () => download(`${id}.csv`, csvRows(data, shown));
  draw();
  return h(
    'section',
    { class: 'card', 'aria-label': title },
    h(
      'div',
      { class: 'tools' },
      h('h2', null, title, ' ', tally),
      h('input', {
        type: 'search',
        placeholder: 'Search',
        'aria-label': `Search ${title}`,
        value: state.q,
        oninput: (event) => change({ q: event.target.value, page: null }),
      }),
      button('CSV', save, { 'aria-label': `Download ${title} as CSV` }),
    ),
    about && quiet(about),
    h(
      'div',
      { class: 'scroll' },
      h(
        'table',
        { class: columns.some((column) => column.prose) && 'wordy' },
        h('thead', null, h('tr', null, heads)),
        body,
        foot,
      ),
    ),
    pager,
  );
}
