// The one table. Its search, order and page are kept in the address; a download holds every row that the search leaves.
import { download } from './csv.js';
import { h, nodes, put } from './dom.js';
import { number } from './format.js';
import { sum } from './money.js';
import { button, card, quiet } from './parts.js';
import { param, remember } from './route.js';

const collator = new Intl.Collator('en', { numeric: true, sensitivity: 'base' });
const slug = (text) =>
  text
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
const isBlank = (value) => value == null || value === '';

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
  const textOf = (row) =>
    columns
      .map((column) =>
        [column.value(row)].map((value) => (value == null ? '' : `${value} ${column.format?.(value) ?? ''}`)),
      )
      .join(' ')
      .toLowerCase();
  return terms.length
    ? rows.filter((row) => [textOf(row)].some((text) => terms.every((term) => text.includes(term))))
    : rows;
}

function cell(column, row) {
  const value = column.value?.(row);
  const shown = column.show ? column.show(row) : value == null ? '–' : (column.format?.(value) ?? String(value));
  const url = !isBlank(value) && column.link?.(row);
  const classes = nodes(
    column.numeric && 'number',
    column.prose && 'prose',
    column.value && isBlank(value) && 'quiet',
    column.tone?.(value) && `toned ${column.tone(value)}`,
  );
  return h(
    'td',
    { class: classes.join(' ') || null, 'data-label': column.value && !column.prose && column.label },
    url ? h('a', { href: url }, shown) : shown,
  );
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
          ? h('td', { class: 'number', 'data-label': column.label }, column.format(sum(rows.map(column.value))))
          : h('td', null, i === 0 && (isPaged ? `All ${number(rows.length)}` : 'Total')),
      ),
    )
  );
}

/**
 * A column has a `label` and a `value(row)`, and may have `format(value)`, `show(row)`, `link(row)`, `tone(value)`, `numeric`, `prose` and `total`.
 * One without a value holds actions. `sort` is a column's label, after a minus sign for the largest first.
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
  const [body, foot, tally, range] = [
    h('tbody'),
    h('tfoot'),
    h('span', { class: 'quiet' }),
    h('span', { class: 'quiet', role: 'status' }),
  ];
  const [back, forward] = [
    button('Previous', () => change({ page: state.page - 1 })),
    button('Next', () => change({ page: state.page + 1 })),
  ];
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
    const [up, down] = [slug(column.label), `-${slug(column.label)}`];
    return state.sort === up ? down : state.sort === down ? up : column.numeric ? down : up;
  }

  function change(changes) {
    Object.assign(state, changes);
    remember(Object.fromEntries(Object.entries(changes).map(([name, value]) => [`${id}.${name}`, value])));
    draw();
    if (document.activeElement.disabled) (back.disabled ? forward : back).focus();
  }

  function draw() {
    const [by, down] = [
      data.find((column) => slug(column.label) === state.sort.replace(/^-/, '')),
      state.sort.startsWith('-'),
    ];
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
    [pager.hidden, back.disabled, forward.disabled] = [pages === 1, state.page === 1, state.page === pages];
  }

  const save = () =>
    download(`${id}.csv`, [
      data.map((column) => slug(column.label)),
      ...shown.map((row) => data.map((column) => column.value(row))),
    ]);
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
