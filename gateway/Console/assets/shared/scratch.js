// The scratch markets that the server holds.
import { get, remove } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { command } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';

export async function scratchMarkets() {
  const { markets } = await get('scratch-markets', { market: null });
  const columns = [
    col.text('Market', 'market', { link: (row) => href('', { market: row.market, year: null }) }),
    col.text('Made by', 'madeBy'),
    col.number('Entries', 'entries'),
    col.number('Bytes', 'bytes'),
    col.instant('Last changed', 'changedAt'),
    col.instant('Expires', 'expiresAt'),
    col.actions((row) => command('Delete', 'Delete this market for good?', () => remove(`markets/${row.market}`))),
  ];
  return table('Scratch markets', markets, columns, { size: 10, empty: 'Nobody has a scratch market.' });
}
