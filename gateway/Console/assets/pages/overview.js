// The year at a glance.
import { get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { kindOf } from '../lib/kinds.js';
import { dayFilters, figure, figures, heading, link, notice, pair } from '../lib/parts.js';
import { href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE, marked } from '../lib/wholeness.js';
import { billedFigures, byChargeTable, chargeTotals, chargesByDay, creditTotals } from '../shared/charges.js';
import { emergenciesPart } from '../shared/emergencies.js';
import { wholenessNotice } from '../shared/gaps.js';

const emptyMarket = () =>
  notice(
    '',
    'This market holds no resource yet',
    h(
      'p',
      null,
      'Send it a case with ',
      h('code', null, 'capsettle load CASE'),
      ', or look at the example with ',
      h('code', null, 'capsettle serve --example'),
      '.',
    ),
  );

function creditedFigure(credits) {
  if (credits instanceof Error) return !credits.isDenied && figure('Credited', 'not known', credits.message, 'bad');
  const isWhole = credits.state === WHOLE;
  return figure(
    'Credited',
    link(marked(credits.amount, credits.state), href('lses', params('start', 'end', 'charge'))),
    isWhole && `to ${count(credits.parties.length, 'LSE')}`,
    isWhole ? '' : 'warn',
  );
}

export async function overview() {
  const [totals, credits] = await Promise.all([chargeTotals(), creditTotals().catch((error) => error)]);

  // A missing obligation withholds credits and no charge.
  const gaps = wholenessNotice(totals.wholeness) || (credits.wholeness && wholenessNotice(credits.wholeness));
  const about = param('charge') && kindOf(param('charge')).label;
  const title = heading(`Delivery year ${param('year')}`, { about, tools: dayFilters() });
  if (totals.parties.length === 0 && (await get('directory')).years.length === 0) return [title, gaps, emptyMarket()];

  const [billed, ...others] = billedFigures(totals);
  return [
    title,
    gaps,
    figures(billed, creditedFigure(credits), others),
    emergenciesPart(),
    chargesByDay(totals),
    totals.parties.length > 0 &&
      pair(
        table('By seller', totals.parties, [col.seller('name'), col.total('Billed', 'amount', col.stated)], {
          sort: '-Billed',
          size: 6,
        }),
        byChargeTable(totals, 'Billed'),
      ),
  ];
}
