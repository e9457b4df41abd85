// The replacements that would save a seller the most.
import { post } from '../lib/api.js';
import * as col from '../lib/columns.js';
import { download } from '../lib/csv.js';
import { h } from '../lib/dom.js';
import { form } from '../lib/form.js';
import { money, snake } from '../lib/format.js';
import { button, card, figure, figures, heading, later, link, notice } from '../lib/parts.js';
import { go, here, href, listParam, params } from '../lib/route.js';
import { table } from '../lib/table.js';
import { WHOLE, stateOfTotal } from '../lib/wholeness.js';
import { sellerField, sourceFields, sourcesOf } from '../shared/fields.js';
import { amountFigure, gapsTable, wholenessNotice } from '../shared/gaps.js';

const FILE_COLUMNS = [
  'id',
  'seller',
  'resource',
  'source_type',
  'source',
  'ucap_mw',
  'start',
  'end',
  'submitted',
  'product',
  'early_reason',
  'demonstrated',
];

const columnsOf = (request) =>
  Object.fromEntries(Object.entries(request).map(([name, value]) => [snake(name), value || '']));

/** The answer that let a form through, kept for the page that then shows it. */
let justAsked;

async function ask(question) {
  justAsked = { answer: await post('advice', question), question: JSON.stringify(question) };
  go(here({ ...question, prices: question.prices.length > 0 && JSON.stringify(question.prices) }));
}

function outcome(answer) {
  const rows = answer.proposals.map((proposal) => ({ ...proposal, ...proposal.request }));
  const save = () =>
    download(
      'replacements.csv',
      [FILE_COLUMNS, ...rows.map((row) => FILE_COLUMNS.map((name) => columnsOf(row.request)[name]))],
      { isInput: true },
    );
  const state = stateOfTotal(answer.wholeness);
  const isBest = answer.provenBest && state === WHOLE;
  return [
    wholenessNotice(answer.wholeness),
    figures(
      amountFigure('Saving', answer.saving, state, {
        note: `if submitted on ${answer.today}`,
        tone: Number(answer.saving) > 0 ? 'good' : '',
      }),
      amountFigure('Charges now', answer.chargesBefore, state),
      amountFigure('Charges after', answer.chargesAfter, state),
      figure('Cost of sources', money(answer.sourceCost)),
    ),
    notice(isBest ? 'good' : 'warn', isBest ? 'Proven best' : 'Not proven best', answer.proof),
    table(
      'Proposals',
      rows,
      [
        col.resource(),
        col.mw('UCAP MW', 'ucapMw'),
        col.text('Source', 'source'),
        col.words('Kind of source', 'sourceType'),
        col.days(),
        col.text('Submit by', 'submitBy'),
        col.total('Source cost', 'sourceCost'),
        col.actions((row) => link('Review and send', href('replace', columnsOf(row.request)))),
      ],
      {
        empty: isBest
          ? 'No replacement would save anything.'
          : 'None is proposed. One that was not weighed may still save.',
      },
    ),
    rows.length > 0 && h('div', { class: 'row' }, button('Download replacements.csv', save, { class: 'primary' })),
    answer.gaps.length > 0 && gapsTable('Gaps', answer.gaps, { about: 'Nothing is proposed for what these hide.' }),
  ];
}

function priceParts(question) {
  const others = (price) =>
    question.prices.filter((other) => other.source !== price.source || other.source_type !== price.source_type);
  const fields = [
    ...sourceFields((values) => sourcesOf({ ...values, seller: question.seller })),
    { name: 'price', label: 'Price', kind: 'number', hint: 'Dollars per MW-day. A source without one is free.' },
  ];
  return [
    question.prices.length > 0 &&
      table('Prices', question.prices, [
        col.text('Source', 'source'),
        col.words('Kind of source', 'source_type'),
        col.money('Price', 'price'),
        col.actions((price) => button('Remove', () => go(here({ prices: JSON.stringify(others(price)) })))),
      ]),
    card(
      'Price a source',
      form(fields, {}, 'Add the price', (price) => ask({ ...question, prices: [...others(price), price] })),
    ),
  ];
}

export function advice() {
  const question = {
    ...params('seller', 'today'),
    prices: listParam('prices').filter((price) => price.source && price.source_type && price.price),
  };
  const known = justAsked?.question === JSON.stringify(question) && justAsked.answer;
  justAsked = null;
  const fields = [
    sellerField(),
    { name: 'today', label: 'Day of submitting', kind: 'date', optional: true, hint: 'Blank for today.' },
  ];
  return [
    heading('Advice', {
      about:
        'Replacements from a seller’s spare capacity, buy bids and Locational UCAP, and the retroactive ones that an emergency leaves open, each checked by the real rules and the real settlement.',
    }),
    card(
      'Whose shortfalls',
      form(fields, question, 'Advise', (values) =>
        ask({ ...values, prices: values.seller === question.seller ? question.prices : [] }),
      ),
    ),
    question.seller && [
      later('Advice', async () => outcome(known || (await post('advice', question)))),
      priceParts(question),
    ],
  ];
}
