// The input rows of one table, with every revision.
import { feed, get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { number, snake, words } from '../lib/format.js';
import { unknown } from '../lib/names.js';
import { action, filters, heading, notice, select } from '../lib/parts.js';
import { go, here, href, param } from '../lib/route.js';
import { table } from '../lib/table.js';

const MOST = 20_000;
const ENVELOPE = ['revision', 'withdrawn', 'origin'];
let tables;

/** The API's own description names every table, so no list is kept here. */
async function tableFields() {
  tables ??= Object.keys((await get('openapi.json')).components.schemas.Fact.properties).filter(
    (field) => !ENVELOPE.includes(field),
  );
  return new Map(tables.map((field) => [snake(field), field]).sort());
}

const revisionsOf = (name, key, most) => feed(`facts/${name}`, 'facts', (row) => row.entry, { key }, most);

function standing(rows) {
  const highest = new Map();
  rows.forEach(({ key, fact }) => highest.set(key, Math.max(highest.get(key) ?? 0, Number(fact.revision))));
  return ({ key, fact }) =>
    Number(fact.revision) < highest.get(key) ? 'superseded' : fact.withdrawn ? 'withdrawn' : 'stands';
}

export async function facts() {
  const fields = await tableFields();
  const name = param('table') || 'resources';
  const key = param('key');
  const revision = param('revision');
  if (!fields.has(name)) throw unknown('table', name, [...fields.keys()], (other) => href('facts', { table: other }));
  const rows = await revisionsOf(name, key, MOST);
  if (key && rows.length === 0)
    throw unknown(
      `row in ${name} with the key`,
      key,
      (await revisionsOf(name, '', MOST)).map((row) => row.key),
      (other) => here({ key: other }),
    );

  const valuesOf = (row) => row.fact[fields.get(name)];
  const used = Object.keys(rows[0] ? valuesOf(rows[0]) : {}).filter((column) =>
    rows.some((row) => valuesOf(row)[column]),
  );
  const stateOf = standing(rows);
  const cited = rows.find((row) => row.fact.revision === revision);
  const pick = select(Object.fromEntries([...fields.keys()].map((other) => [other, words(other)])), name, {
    id: 'pick-table',
    'aria-label': 'Table',
    onchange: (event) => go(href('facts', { table: event.target.value })),
  });
  return [
    key
      ? heading(`${words(name)}: ${key.replace(/\|+$/, '').replaceAll('|', ', ')}`, {
          trail: [['Input facts', href('facts')]],
          tools: action('The whole table', href('facts', { table: name })),
        })
      : heading('Input facts', { about: 'Every revision that the market has recorded.', tools: filters(pick) }),
    cited &&
      stateOf(cited) !== 'stands' &&
      notice('', `The explanation used revision ${revision}`, 'It no longer stands.'),
    rows.length >= MOST &&
      notice('warn', `Only the first ${number(rows.length)} revisions are here`, 'The API lists them all.'),
    table(
      key ? 'Revisions' : words(name),
      rows,
      [
        used.map((column, i) =>
          col.text(words(column), (row) => String(valuesOf(row)[column]), {
            link: (row) => i === 0 && !key && href('facts', { table: name, key: row.key }),
          }),
        ),
        col.text('Origin', (row) => row.fact.origin),
        col.number('Revision', (row) => row.fact.revision),
        col.words('State', stateOf),
        col.instant('Recorded', 'recordedAt'),
        col.text('Recorded by', 'recordedBy'),
      ],
      { size: 25, empty: 'This table has no rows.' },
    ),
  ];
}
