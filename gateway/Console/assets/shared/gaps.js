// Missing data. An amount that leaves something out must say so.
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { kindsNamed } from '../lib/kinds.js';
import { figure, link, notice } from '../lib/parts.js';
import { href, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE, WITHHELD, marked } from '../lib/wholeness.js';

function kindsWithheldBy(gap) {
  if (gap.withholdsNothing) return 'Nothing';
  const names = gap.withholds.map((entry) => entry.charge);
  if (names.length === 0 || names.includes('')) return 'Any charge';
  return kindsNamed(names)
    .map((kind) => kind.label)
    .join(', ');
}

export const gapsTable = (title, gaps, options) =>
  table(
    title,
    gaps,
    [
      col.text('Subject', 'subject'),
      col.words('Missing', 'missing'),
      col.days(),
      col.prose('Withholds', kindsWithheldBy),
      col.prose('What to supply', 'message'),
    ],
    options,
  );

/** Nothing where the amounts are whole. The gaps of a past closing, or of a what-if, are not those of the market now. */
export const wholenessNotice = (wholeness, { isLive = true } = {}) =>
  wholeness.state !== WHOLE &&
  notice(
    'warn',
    wholeness.state === WITHHELD ? 'Some amounts are withheld' : 'These amounts may not be whole',
    wholeness.notice,
    h(
      'p',
      null,
      wholeness.withheld.length > 0 && 'An amount marked as a part is only what can be worked out. ',
      isLive && link('See the gaps', href('gaps', params('start', 'end'))),
    ),
  );

export const amountFigure = (label, amount, state, { note, format, tone } = {}) =>
  figure(label, marked(amount, state, format), note, state === WHOLE ? tone : 'warn');
