// Finds a seller, resource or LSE by any part of its name.
import { ownParties } from '../lib/account.js';
import { get, list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { yearDays } from '../lib/days.js';
import { unknown } from '../lib/names.js';
import { failure, heading } from '../lib/parts.js';
import { go, href, param } from '../lib/route.js';
import { table } from '../lib/table.js';
import { obligationsOf } from '../shared/obligations.js';

const partiesIn = (rows, role) => [...new Set([...rows.map((row) => row[role]), ...ownParties(role)])];

const KINDS = {
  Seller: async () => partiesIn((await get('directory')).sellers, 'seller'),
  Resource: async () => (await list('resources', 'resources')).map((row) => row.resource),
  LSE: async () => partiesIn(await obligationsOf(yearDays()), 'lse'),
};

const pageOf = ({ kind, name }) => href(kind.toLowerCase(), { id: name });

export async function find() {
  const typed = param('q');
  const failures = [];
  const all = (
    await Promise.all(
      Object.entries(KINDS).map(([kind, load]) =>
        load().then(
          (names) => names.map((name) => ({ kind, name })),
          (error) => {
            if (!error.isDenied) failures.push(failure(error, `${kind}s`));
            return [];
          },
        ),
      ),
    )
  ).flat();
  const found = all.filter((row) => row.name.toLowerCase().includes(typed.toLowerCase()));
  if (found.length === 1 && failures.length === 0 && param('q') === typed) go(pageOf(found[0]), { replace: true });
  return [
    heading(`Find “${typed}”`),
    failures,
    found.length > 0
      ? table('Matches', found, [col.text('Name', 'name', { link: pageOf }), col.text('Kind', 'kind')], { size: 25 })
      : failures.length === 0 &&
        failure(
          unknown(
            'seller, resource or LSE',
            typed,
            all.map((row) => row.name),
            (name) => pageOf(all.find((row) => row.name === name)),
          ),
        ),
  ];
}
