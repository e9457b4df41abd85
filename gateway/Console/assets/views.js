// Every view, by its path under /console/.
import { advice } from './pages/advice.js';
import { day } from './pages/day.js';
import { emergencies, emergency } from './pages/emergencies.js';
import { explain } from './pages/explain.js';
import { facts } from './pages/facts.js';
import { find } from './pages/find.js';
import { gaps } from './pages/gaps.js';
import { lse, lses } from './pages/lses.js';
import { monthEnd } from './pages/month-end.js';
import { operations } from './pages/operations.js';
import { overview } from './pages/overview.js';
import { replace, replacements } from './pages/replacements.js';
import { resource, resources } from './pages/resources.js';
import { riskStudy, risks } from './pages/risk.js';
import { seller, sellers } from './pages/sellers.js';
import { statement, statements } from './pages/statements.js';
import { studies, study } from './pages/studies.js';
import { whatIf } from './pages/what-if.js';

export const MENU = [
  { path: '', label: 'Overview' },
  { path: 'sellers', label: 'Sellers' },
  { path: 'resources', label: 'Resources' },
  { path: 'emergencies', label: 'Emergencies' },
  { path: 'lses', label: 'LSEs' },
  { path: 'statements', label: 'Statements' },
  { path: 'month-end', label: 'Month end' },
  { path: 'replacements', label: 'Replacements', apart: true },
  { path: 'what-if', label: 'What-if' },
  { path: 'advice', label: 'Advice' },
  { path: 'risk', label: 'Risk' },
  { path: 'studies', label: 'ELCC studies' },
  { path: 'facts', label: 'Input facts', apart: true },
  { path: 'operations', label: 'Operations' },
];

/** The section is the menu's entry that a view belongs under. The title heads it when it cannot be drawn. */
export const VIEWS = new Map(
  [
    ['', overview, 'Overview'],
    ['day', day, 'Day', ''],
    ['explain', explain, 'Explanation', ''],
    ['find', find, 'Find'],
    ['gaps', gaps, 'Gaps'],
    ['sellers', sellers, 'Sellers'],
    ['seller', seller, 'Seller', 'sellers'],
    ['resources', resources, 'Resources'],
    ['resource', resource, 'Resource', 'resources'],
    ['emergencies', emergencies, 'Emergencies'],
    ['emergency', emergency, 'Emergency', 'emergencies'],
    ['lses', lses, 'LSEs'],
    ['lse', lse, 'LSE', 'lses'],
    ['statements', statements, 'Statements'],
    ['statement', statement, 'Statement', 'statements'],
    ['month-end', monthEnd, 'Month end'],
    ['replacements', replacements, 'Replacements'],
    ['replace', replace, 'Request a replacement', 'replacements'],
    ['what-if', whatIf, 'What-if'],
    ['advice', advice, 'Advice'],
    ['risk', risks, 'Risk'],
    ['risk-study', riskStudy, 'Study of risk', 'risk'],
    ['studies', studies, 'ELCC studies'],
    ['study', study, 'Study', 'studies'],
    ['facts', facts, 'Input facts'],
    ['operations', operations, 'Operations'],
  ].map(([path, draw, title, section = path]) => [path, { draw, title, section }]),
);
