// The LSEs' obligations.
import { answer } from '../lib/api.js';

/** With those that cannot be worked out, whose MW are blank. An LSE that has only those exists all the same. */
export async function obligationsOf(filter) {
  const { obligations, unknown } = await answer('obligations', 'obligations', filter);
  return [...obligations, ...unknown];
}
