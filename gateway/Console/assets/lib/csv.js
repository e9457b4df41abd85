// Downloads rows as CSV.
import { h } from './dom.js';

function cell(value, guard) {
  let text = String(value ?? '');
  // A spreadsheet would run a name that starts like a formula.
  if (guard && /^[=+\-@\t\r]/.test(text) && !/^-\d+(\.\d+)?$/.test(text)) text = `'${text}`;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A file that is to be read back as input keeps its names exactly. */
export function download(name, rows, { isInput = false } = {}) {
  const text = rows.map((row) => `${row.map((value) => cell(value, !isInput)).join(',')}\r\n`).join('');
  const url = URL.createObjectURL(new Blob(['\ufeff', text], { type: 'text/csv' }));
  h('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
