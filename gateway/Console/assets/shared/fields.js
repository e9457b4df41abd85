// Form fields that name things in the market, with suggestions from it.
import { get, list } from '../lib/api.js';
import { yearDays } from '../lib/days.js';

export const SOURCE_TYPES = { resource: 'Another resource', buy_bid: 'A buy bid', locational_ucap: 'Locational UCAP' };

const resourcesOf = async ({ seller }) => (await list('resources', 'resources', { seller })).map((row) => row.resource);

export const sellerField = (more) => ({
  name: 'seller',
  label: 'Seller',
  suggest: async () => (await get('directory', yearDays())).sellers.map((row) => row.seller),
  ...more,
});

export const resourceField = (more) => ({ name: 'resource', label: 'Resource', suggest: resourcesOf, ...more });

export const mwField = (name, label, hint) => ({ name, label, hint, kind: 'number' });

export const dayFields = () => [
  { name: 'start', label: 'First day', kind: 'date' },
  { name: 'end', label: 'Last day', kind: 'date' },
];

export const sourcesOf = async ({ seller, source_type: type }) =>
  type === 'resource'
    ? resourcesOf({ seller })
    : (await list('purchases', 'purchases', { seller })).filter((row) => row.sourceType === type).map((row) => row.id);

export const sourceFields = (suggest) => [
  { name: 'source_type', label: 'Kind of source', options: SOURCE_TYPES },
  { name: 'source', label: 'Source', suggest },
];

export const replacementFields = () => [
  { name: 'id', label: 'Request id' },
  sellerField(),
  resourceField({ label: 'Resource to replace' }),
  ...sourceFields(sourcesOf),
  mwField('ucap_mw', 'UCAP MW'),
  ...dayFields(),
  { name: 'submitted', label: 'Submitted', optional: true, hint: 'Blank for now. Eastern time.' },
  { name: 'product', label: 'Product', optional: true, hint: 'Blank for Capacity Performance.' },
  {
    name: 'early_reason',
    label: 'Reason for replacing early',
    optional: true,
    suggest: async () => ['deactivation', 'withdrawal', 'delay', 'departed_load'],
  },
  {
    name: 'demonstrated',
    label: 'Demonstrated',
    kind: 'check',
    hint: 'A demand source has shown that it can start after September.',
  },
];

/** A request as the API takes it. */
export const stamped = (values) => ({
  ...values,
  submitted: values.submitted || `${new Date().toISOString().slice(0, 19)}Z`,
});
