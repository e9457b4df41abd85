// The year at a glance.
import { get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h } from '../lib/dom.js';
import { CHARGES, count, money } from '../lib/format.js';
import { dayFilters, figure, figures, heading, link, notice, pair } from '../lib/parts.js';
import { href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { billedFigures, byChargeTable, chargeTotals, chargesByDay, chosen } from '../shared/charges.js';
import { gapsNotice } from '../shared/gaps.js';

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
  const withheld = credits.withheldDays.length;
  return figure(
    'Credited',
    link(money(credits.amount), href('lses', params('start', 'end', 'charge'))),
    withheld > 0 ? `withheld on ${count(withheld, 'day')}` : `to ${count(credits.parties.length, 'LSE')}`,
    withheld > 0 ? 'warn' : '',
  );
}

export async function overview() {
  const gaps = gapsNotice(chosen());
  const [totals, credits] = await Promise.all([
    chargeTotals(),
    get('totals/credits', chosen()).catch((error) => error),
  ]);
  const title = heading(`Delivery year ${param('year')}`, { about: CHARGES[param('charge')], tools: dayFilters() });
  if (totals.parties.length === 0 && (await get('directory')).years.length === 0) return [title, gaps, emptyMarket()];

  const [billed, ...others] = billedFigures(totals);
  return [
    title,
    gaps,
    figures(billed, creditedFigure(credits), others),
    chargesByDay(totals),
    totals.parties.length > 0 &&
      pair(
        table('By seller', totals.parties, [col.seller('name'), col.total('Billed', 'amount')], {
          sort: '-Billed',
          size: 6,
        }),
        byChargeTable(totals, 'Billed'),
      ),
  ];
}
