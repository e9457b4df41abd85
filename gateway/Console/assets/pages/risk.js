// A seller's risk of Non-Performance Charges: starting a study of it, and its report.
import { get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { svg } from '../lib/dom.js';
import { form } from '../lib/form.js';
import { money, number } from '../lib/format.js';
import { card, figure, figures, filters, heading, notice, picker, quiet } from '../lib/parts.js';
import { href, param, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { fixed, margin, measuredColumns, riskSources } from '../shared/estimates.js';
import { sellerField } from '../shared/fields.js';
import { STUDY_FIELDS, jobPage, jobs, pathOf, start, stateColumn } from '../shared/study-jobs.js';

const dollars = (value) => `$${fixed(value, 0)}`;
const cents = (value) => `$${fixed(value, 2)}`;
const chance = (fraction) => `${fixed(100 * fraction, 2)}%`;
const tenths = (value) => fixed(value, 1);
const perMwDay = (text) => (text === '' ? '' : cents(Number(text)));

export async function risks() {
  const fields = [
    sellerField(),
    {
      name: 'delivery_year',
      label: 'Delivery year',
      optional: true,
      hint: 'Such as 2026/2027. Blank if the seller holds resources in just one.',
    },
    {
      name: 'balancing_ratio',
      label: 'Balancing Ratio',
      kind: 'number',
      optional: true,
      hint: 'Blank to work it out hour by hour.',
    },
    ...STUDY_FIELDS,
  ];
  return [
    heading('Risk', {
      about: 'Simulated weather and outages, priced by the rules for Non-Performance Charges. It changes no bill.',
    }),
    table(
      'Studies of risk',
      (await jobs()).filter((job) => job.kind === 'risk'),
      [
        col.text('Study', (job) => job.name || job.id, {
          link: (job) => href('risk-study', { id: job.id, seller: job.seller }),
        }),
        col.seller(),
        stateColumn(),
        col.instant('Started', 'startedAt'),
        col.text('Started by', 'startedBy'),
      ],
      { size: 10, empty: 'No study of risk has been run.' },
    ),
    card(
      'Price a seller’s risk',
      form(fields, params('seller'), 'Run the study', (values) => start({ ...values, kind: 'risk' }, 'risk-study')),
    ),
  ];
}

function headline(total) {
  const estimate = (label, measured, format) =>
    measured && figure(label, format(measured.value), `± ${format(margin(measured))}`);
  return figures(
    estimate('Mean charges a year', total.charges, dollars),
    estimate('For one MW-day', total.chargesPerMwDay, cents),
    estimate('Chance of any charge', total.chanceOfAny, chance),
    estimate('Chance of a stop-loss', total.chanceOfStopLoss, chance),
    estimate('Hours of emergency', total.emergencyHours, (value) => fixed(value, 2)),
  );
}

const tail = (total) =>
  table('The tail', total.percentiles, [
    col.text('Percentile', (row) => `${row.percent}th`),
    col.money('Charges', 'charges'),
    col.money('Mean beyond', 'meanBeyond'),
    col.number('Charges for one MW-day', 'chargesPerMwDay', { format: perMwDay }),
    col.number('Mean beyond for one MW-day', 'meanBeyondPerMwDay', { format: perMwDay }),
  ]);

function distribution(ranges) {
  const most = Math.max(...ranges.map((range) => range.chance));
  const bar = (range) =>
    svg(
      'svg',
      { class: 'error-bar position', 'aria-hidden': 'true' },
      svg('rect', { class: 'area', y: 3, height: 14, width: `${(100 * range.chance) / most}%` }),
    );
  return table(
    'Distribution of a year’s charges',
    ranges,
    [
      col.money('Above', 'above'),
      col.money('Up to', 'upTo'),
      col.number('Share of years', 'chance', { format: chance }),
      { label: 'Against the commonest range', show: bar },
    ],
    { size: 20, about: 'Years without a charge are left out.', empty: 'No simulated year has a charge.' },
  );
}

const resourceParts = (resources) =>
  table(
    'Each resource’s part',
    resources.map((one) => ({ ...one, ...one.figures })),
    [
      col.resource(),
      measuredColumns('Mean', 'charges', dollars),
      col.number('For one MW-day', (row) => row.chargesPerMwDay?.value, { format: cents }),
      col.number('Chance of any', (row) => row.chanceOfAny.value, { format: chance }),
      col.money('99th percentile', (row) => row.percentiles.at(-1).charges),
      col.total('Part of the worst 5%', 'partOfTail'),
      col.prose('Follows', 'follows'),
    ],
    { sort: '-Mean', size: 10 },
  );

const cuts = (resources) =>
  table(
    'Committing fewer MW',
    resources.flatMap((one) => one.cuts.map((cut) => ({ ...cut, resource: one.resource }))),
    [
      col.resource(),
      col.number('Commits less by', 'percent', { format: (value) => `${value}%` }),
      measuredColumns('Charges saved', 'saving', dollars),
      col.money('Auction credit given up', 'creditGivenUp'),
    ],
    { size: 12, about: 'The commitment is cut on every day. The saving is a year’s mean, and counts no added bonus.' },
  );

function worstYears(years) {
  const year = years.find((one) => `t${one.trial}` === param('trial')) ?? years[0];
  const choices = years.map((one) => [`t${one.trial}`, `${money(one.charges)} in trial ${one.trial}`]);
  return [
    filters(picker('Worst simulated years', 'trial', Object.fromEntries(choices))),
    table(
      'Hours of emergency',
      year.hours,
      [
        col.instant('Hour from', 'time'),
        year.hours[0].historyDay !== '' && col.text('Day of history', 'historyDay'),
        col.number('Ratio', 'balancingRatio'),
        col.mw('Expected MW', 'expectedMw'),
        col.mw('Actual MW', 'actualMw'),
        col.mw('Shortfall MW', 'shortfallMw'),
        col.mw('Bonus MW', 'bonusMw'),
        col.total('Charges', 'charges'),
      ],
      { size: 24, about: 'MW are summed over the seller’s resources.' },
    ),
  ];
}

function bonus({ bonusMwh, bonusAtRate }) {
  return card(
    'Bonus',
    figures(
      figure('MWh a year', tenths(bonusMwh.value), `± ${tenths(margin(bonusMwh))}`),
      figure('If it earned the charge rate', dollars(bonusAtRate.value), `± ${dollars(margin(bonusAtRate))}`),
    ),
    quiet('It offsets no charge on this page. What it earns depends on what others pay.'),
  );
}

async function report(id, job) {
  const found = await get(`${pathOf(id)}/report`, { seller: job.seller });
  const risk = found.sellerRisk;
  const ratio = risk.balancingRatio
    ? `The Balancing Ratio is ${risk.balancingRatio}.`
    : `Each hour’s Balancing Ratio is taken over ${tenths(risk.generatorsUcapMw)} MW of Accredited UCAP.`;
  return [
    found.warnings.length > 0 && notice('warn', 'Warnings', found.warnings),
    quiet(
      `${risk.deliveryYear}, with the facts as they stood when it was started: ${number(risk.trials)} simulated years, seed ${risk.seed}, `,
      `load scaled by ${fixed(risk.loadScale, 4)}. ${ratio} Margins are 95% intervals of the sampling error.`,
    ),
    headline(risk.total),
    tail(risk.total),
    distribution(risk.distribution),
    resourceParts(risk.resources),
    cuts(risk.resources),
    risk.worstYears.length > 0 && worstYears(risk.worstYears),
    bonus(risk.total),
    riskSources(found.seasons, found.historyDays),
  ];
}

export const riskStudy = () =>
  jobPage(report, (job) => ({ trail: [['Risk', href('risk')]], kind: 'Risk', standing: `for ${job.seller}` }));
