// ELCC and adequacy studies: starting one, and its ratings with their error bars.
import { get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { svg } from '../lib/dom.js';
import { form } from '../lib/form.js';
import { number, words } from '../lib/format.js';
import { card, figure, figures, filters, heading, notice, picker } from '../lib/parts.js';
import { href, param } from '../lib/route.js';
import { table } from '../lib/table.js';
import { fixed, margin, measuredColumns, percent, riskSources } from '../shared/estimates.js';
import { STUDY_FIELDS, jobPage, jobs, pathOf, start, stateColumn } from '../shared/study-jobs.js';

const KINDS = { elcc: 'ELCC ratings', adequacy: 'Adequacy', outlook: 'Ten-year outlook' };
const INDICES = {
  lole_days: 'LOLE, days a year',
  lole_peak_days: 'LOLE at the daily peak',
  lolh: 'LOLH, hours a year',
  eue_mwh: 'EUE, MWh a year',
  events: 'Events a year',
};

export async function studies() {
  return [
    heading('ELCC studies', { about: 'A result is a draft, and changes no charge, until it is posted.' }),
    table(
      'Studies',
      (await jobs()).filter((job) => job.kind in KINDS),
      [
        col.text('Study', (job) => job.name || job.id, { link: (job) => href('study', { id: job.id }) }),
        stateColumn(),
        col.text('Kind', (job) => KINDS[job.kind]),
        col.instant('Started', 'startedAt'),
        col.text('Started by', 'startedBy'),
        col.instant('Ended', 'endedAt'),
        col.text('Postings', (job) => job.postings.join(', ') || 'draft'),
        col.text('Id', 'id'),
      ],
      { size: 10, empty: 'No study has been run.' },
    ),
    card(
      'Run a study',
      form(
        [
          { name: 'kind', label: 'Kind', options: KINDS },
          ...STUDY_FIELDS,
          {
            name: 'method',
            label: 'Method',
            optional: true,
            options: { '': 'The study’s own', average: 'Average', marginal: 'Marginal' },
          },
        ],
        {},
        'Run the study',
        (values) => start(values, 'study'),
      ),
    ),
  ];
}

/** The axis runs from 0% to 100%, or as far beyond as the widest interval. */
function errorBar(rating, [low, high]) {
  const at = (value) => `${(100 * (value - low)) / (high - low)}%`;
  const from = rating.value - margin(rating);
  const to = rating.value + margin(rating);
  return svg(
    'svg',
    { class: 'error-bar position', role: 'img', 'aria-label': `${percent(from)} to ${percent(to)}` },
    [0, 0.25, 0.5, 0.75, 1].map((level) =>
      svg('line', { class: 'grid', x1: at(level), x2: at(level), y1: -5, y2: 25 }),
    ),
    svg('line', { class: 'line', x1: at(from), x2: at(to), y1: 10, y2: 10 }),
    [from, to].map((end) => svg('line', { class: 'line', x1: at(end), x2: at(end), y1: 4, y2: 16 })),
    svg('circle', { class: 'area', cx: at(rating.value), cy: 10, r: 3 }),
  );
}

function ratings({ classes, resources }) {
  const ends = classes.flatMap(({ rating }) =>
    rating ? [rating.value - margin(rating), rating.value + margin(rating)] : [],
  );
  const mw = (value) => fixed(value, 1);
  return [
    table(
      'Class ratings',
      classes,
      [
        col.text('ELCC class', 'elccClass'),
        measuredColumns('Rating', 'rating', percent),
        {
          label: 'From 0% to 100%',
          show: (row) => row.rating && errorBar(row.rating, [Math.min(0, ...ends), Math.max(1, ...ends)]),
        },
        col.number('Nameplate MW', 'nameplateMw', { format: mw }),
        measuredColumns('UCAP MW', 'ucapMw', mw),
        classes.some((row) => row.floor) && col.number('Floor', (row) => row.floor?.value, { format: percent }),
      ],
      { sort: '-Rating', size: 25, about: 'Margins and bars are 95% intervals of the sampling error.' },
    ),
    table('Accredited UCAP', resources, [
      col.text('Resource', 'resource'),
      measuredColumns('UCAP MW', 'accreditedUcapMw', mw),
      col.text('ELCC class', 'elccClass'),
      col.number('Nameplate MW', 'nameplateMw', { format: mw }),
      col.number('Performance adjustment', 'performanceAdjustment', { format: (value) => fixed(value, 3) }),
    ]),
  ];
}

function planningFigures(planning) {
  const withMargin = (label, measured, format) =>
    figure(label, format(measured.value), `± ${format(margin(measured))}`);
  const mw = (value) => fixed(value, 0);
  const factor = (value) => fixed(value, 4);
  return card(
    planning.solved ? 'Planning figures' : 'Planning figures at the given load',
    figures(
      withMargin('Solved peak, MW', planning.solvedPeakMw, mw),
      figure('Installed MW', mw(planning.installedMw)),
      withMargin('Reserve margin (IRM)', planning.irm, (value) => `${fixed(100 * value, 2)}%`),
      withMargin('Pool-wide factor', planning.poolFactor, factor),
      withMargin('Forecast Pool Requirement', planning.fpr, factor),
    ),
  );
}

async function report(id) {
  const found = await get(`${pathOf(id)}/report`);
  const { trials, method, indices, years, warnings, planning, seasons, historyDays } = found;
  const year = years.find((one) => one.deliveryYear === param('rated')) ?? years[0];
  const estimate = (label, measured) => {
    const places = measured && Math.abs(measured.value) >= 100 ? 0 : 3;
    return measured && figure(label, fixed(measured.value, places), `± ${fixed(margin(measured), places)}`);
  };
  return [
    warnings.length > 0 && notice('warn', 'Warnings', warnings),
    years.length > 1 &&
      filters(
        picker(
          'Year rated',
          'rated',
          Object.fromEntries(years.map((one) => [one.deliveryYear, `${one.deliveryYear} (${one.stage})`])),
        ),
      ),
    figures(
      figure('Trials', number(trials), method && `${method} method`),
      Object.entries(INDICES).map(([name, label]) => estimate(label, indices[name])),
      estimate('Load scale', year?.loadScale),
      estimate('Portfolio UCAP, MW', year?.portfolioUcapMw),
    ),
    planning && planningFigures(planning),
    year && ratings(year),
    riskSources(seasons, historyDays),
  ];
}

export const study = () =>
  jobPage(report, (job) => ({
    trail: [['ELCC studies', href('studies')]],
    kind: KINDS[job.kind] ?? words(job.kind),
    standing: job.postings.length > 0 ? `posted as version ${job.postings.join(', ')}` : 'draft',
  }));
