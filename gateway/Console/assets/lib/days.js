// Dates are text such as 2026-07-01. A delivery year runs from 1 June.
import { invalid } from './api.js';
import { param } from './route.js';

const DAY = 86_400_000;

export const dayNumber = (date) => Date.parse(date) / DAY;

export const dateOf = (day) => new Date(day * DAY).toISOString().slice(0, 10);

export const isDate = (text) =>
  /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(dayNumber(text)) && dateOf(dayNumber(text)) === text;

export const addDays = (date, days) => dateOf(dayNumber(date) + days);

export const length = ({ start, end }) => dayNumber(end) - dayNumber(start) + 1;

export const datesOf = (days) => Array.from({ length: length(days) }, (_, i) => addDays(days.start, i));

export const clip = (row, days) => ({
  ...row,
  start: row.start < days.start ? days.start : row.start,
  end: row.end > days.end ? days.end : row.end,
});

export function yearOf(date) {
  const first = Number(date.slice(0, 4)) - (date.slice(5) < '06' ? 1 : 0);
  return `${first}/${first + 1}`;
}

export function yearDays(year = param('year')) {
  const days = { start: `${year.slice(0, 4)}-06-01`, end: `${year.slice(5)}-05-31` };
  if (!isDate(days.start) || yearOf(days.start) !== year)
    throw invalid(`year: '${year}' is not a delivery year such as 2026/2027.`);
  return days;
}

/** The days of a month such as 2026-07. */
export function monthDays(month) {
  const start = `${month}-01`;
  const next = `${addDays(start, 31).slice(0, 7)}-01`;
  return { start, end: addDays(next, -1) };
}

export function dateParam(name, blank) {
  const date = param(name) || blank;
  if (!isDate(date)) throw invalid(`${name}: '${date}' is not a date such as 2026-07-01.`);
  return date;
}

/** The delivery year in the address, narrowed by its start and end. */
export function chosenDays() {
  const year = yearDays();
  const days = clip({ start: dateParam('start', year.start), end: dateParam('end', year.end) }, year);
  if (days.end < days.start)
    throw invalid(
      `end: no day of ${param('year')} lies from ${param('start') || year.start} to ${param('end') || year.end}.`,
    );
  return days;
}
