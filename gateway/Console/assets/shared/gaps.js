// Missing data. A total that leaves something out must say so.
import { list } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { later, link, notice } from '../lib/parts.js';
import { href } from '../lib/route.js';
import { table } from '../lib/table.js';

export const gapsTable = (title, gaps, options) =>
  table(
    title,
    gaps,
    [
      col.text('Subject', 'subject'),
      col.words('Missing', 'missing'),
      col.days(),
      col.prose('What to supply', 'message'),
    ],
    options,
  );

/** It takes no room while it loads: mostly there are none, and the page should not jump. */
export const gapsNotice = ({ start, end }) =>
  later(
    'Gaps',
    async () => {
      const gaps = await list('gaps', 'gaps', { start, end });
      return (
        gaps.length > 0 &&
        notice(
          'warn',
          `The market has ${count(gaps.length, 'gap')} on these days`,
          h(
            'p',
            null,
            'What depends on missing data is withheld, and is in no total here. ',
            link('See the gaps', href('operations')),
          ),
        )
      );
    },
    null,
  );
