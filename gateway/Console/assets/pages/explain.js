// Why a charge, credit, verdict or Accredited UCAP is what it is, step by step down to the input rows.
import { get } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { h, put } from '../lib/dom.js';
import { UNKNOWN, money, number, words } from '../lib/format.js';
import { isInInstalments, kindOf } from '../lib/kinds.js';
import { action, button, heading, link, notice, quiet } from '../lib/parts.js';
import { here, href, param, params, remember } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE, WITHHELD, marked, stateOfTotal } from '../lib/wholeness.js';
import { wholenessNotice } from '../shared/gaps.js';
import { trailOf } from './day.js';

const OPEN_LEVELS = 2;

/** What the address asks about: the API's path and query, and the trail. */
function question() {
  const { date, seller, resource, lse, request, statement } = params(
    'date',
    'seller',
    'resource',
    'lse',
    'request',
    'statement',
  );
  const closed = statement && [
    ['Statements', href('statements')],
    [`Statement ${statement}`, href('statement', { id: statement })],
  ];
  if (request) return ['verdict', { id: request }, [['Replacements', href('replacements')]]];
  if (lse)
    return [
      'credit',
      params('date', 'charge', 'lse', 'zone', 'row', 'statement'),
      closed || [
        ['LSEs', href('lses')],
        [lse, href('lse', { id: lse })],
      ],
    ];
  if (isInInstalments(kindOf(param('charge')))) {
    const day = date || param('time').slice(0, 10);
    return [
      'charge',
      params('date', 'time', 'month', 'charge', 'seller', 'resource', 'statement'),
      closed || [
        ['Emergencies', href('emergencies')],
        day !== '' && [day, href('emergency', { start: day, end: day, seller, resource })],
      ],
    ];
  }
  if (resource && !date) return ['accreditation', { resource, delivery_year: param('year') }, trailOf({ resource })];
  return [
    'charge',
    params('date', 'charge', 'seller', 'resource', 'zone', 'product', 'basis', 'row', 'statement'),
    closed || [...trailOf({ seller, resource }), [date, href('day', { date, seller, resource })]],
  ];
}

const valueOf = (step) => marked(step.value, step.state ?? WHOLE, () => plainValueOf(step));

function plainValueOf({ value, unit }) {
  if (!/^-?\d+(\.\d+)?$/.test(value)) return value || UNKNOWN;
  // The arithmetic under a step keeps every digit.
  const short = value.replace(/(\.\d{6})\d+$/, '$1');
  const more = /[1-9]/.test(value.slice(short.length)) ? '…' : '';
  return unit.startsWith('$') ? money(short) + more + unit.slice(1) : `${number(short)}${more} ${unit}`.trim();
}

const factLink = (fact) => href('facts', { table: fact.table, key: fact.key, revision: fact.revision });

const valuesOf = (fact) => fact.values.map(({ column, value }) => `${column} ${value}`).join(', ');

/** Several steps may use the same one, so a branch is built only when it is opened, and opens by itself only once. */
function branch(id, steps, levels, opened) {
  const step = steps.get(id);
  const body = h('div');
  const fill = () =>
    body.hasChildNodes() ||
    put(
      body,
      step.formula && quiet(step.formula),
      step.arithmetic && h('code', { class: 'working' }, `${step.arithmetic} = ${step.value}`),
      step.note && h('p', null, step.note),
      step.facts.map((fact) =>
        h(
          'p',
          null,
          link(fact.origin || `${fact.table} ${fact.key}`, factLink(fact)),
          h('span', { class: 'quiet' }, ` ${valuesOf(fact)}`),
        ),
      ),
      step.uses.map((used) => branch(used, steps, levels - 1, opened)),
    );
  const open = levels > 0 && !opened.has(id);
  if (open) opened.add(id) && fill();
  return h(
    'details',
    { class: 'step', open, ontoggle: fill },
    h(
      'summary',
      null,
      step.title,
      ' ',
      h('strong', null, valueOf(step)),
      ' ',
      h('span', { class: 'quiet' }, step.section),
    ),
    body,
  );
}

function working(list) {
  const steps = new Map(list.map((step) => [step.id, step]));
  const tree = h('div');
  const toggle = button('', () => {
    remember({ steps: param('steps') ? null : 'all' });
    draw();
  });
  function draw() {
    put(tree, branch(list[0].id, steps, param('steps') ? Infinity : OPEN_LEVELS, new Set()));
    put(toggle, param('steps') ? 'Fold the steps' : 'Open every step');
  }
  draw();
  return h(
    'section',
    { class: 'card', 'aria-label': 'Working' },
    h('div', { class: 'tools' }, h('h2', null, 'Working'), toggle),
    tree,
  );
}

/** The dollars that make up an amount directly are no more whole than it is. */
function markSteps(steps, state) {
  const [last] = steps;
  for (const step of steps) {
    if (step === last || (last.uses.includes(step.id) && step.unit === last.unit)) step.state = state;
  }
}

/** An amount that is withheld has no steps, so the API does not find it. The day's totals tell it from one that is not owed. */
async function withheldPage(kind, query, trail, refusal) {
  const { date, charge, seller, resource, lse, statement } = query;
  if (!refusal.isNotFound || !date || statement) throw refusal;
  const filter = { charge, seller, resource, lse, start: date, end: date };
  const totals = await get(`totals/${kind}s`, filter).catch(() => null);
  if (totals?.wholeness.state !== WITHHELD) throw refusal;
  return [
    heading(`${kindOf(charge).label}: withheld`, { trail, about: refusal.message }),
    wholenessNotice(totals.wholeness),
  ];
}

export async function explain() {
  const [kind, query, trail] = question();
  let explanation;
  try {
    explanation = await get(`explanations/${kind}`, query);
  } catch (refusal) {
    return withheldPage(kind, query, trail, refusal);
  }

  // A verdict or an Accredited UCAP is not money, and has no wholeness.
  const { subject, steps, asOf, wholeness } = explanation;
  if (wholeness) markSteps(steps, stateOfTotal(wholeness));
  const facts = new Map(steps.flatMap((step) => step.facts).map((fact) => [`${fact.table} ${fact.key}`, fact]));
  return [
    heading(`${steps[0].title}: ${valueOf(steps[0])}`, {
      trail,
      about: subject.replace(/^[a-z_]+\b/, (name) => kindOf(name).label),
      tools: asOf && action('As things stand now', here({ statement: null })),
    }),
    asOf && notice('', 'As things stood at the close', asOf),
    wholeness && wholenessNotice(wholeness, { isLive: !asOf }),
    working(steps),
    table(
      'Input rows',
      [...facts.values()],
      [
        col.text('Origin', (fact) => fact.origin || fact.key, { link: factLink }),
        col.words('Table', 'table'),
        col.number('Revision', 'revision'),
        col.prose('Values', valuesOf),
      ],
    ),
  ];
}
