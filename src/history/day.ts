import { FugatoError } from '../core/errors.js';
import { isTimezone } from '../core/values/timezone.js';

const MINUTE = 60_000;
/** No day is longer than this, even where a zone has crossed the date line. */
const LONGEST_DAY = 50 * 60 * MINUTE;

/** The start of the day that holds an instant, and that of the next. They are searched for, since some days have no midnight. */
export function dayAround(instant: number, timezone: string | undefined): [start: number, end: number] {
  if (timezone !== undefined && !isTimezone(timezone))
    throw new FugatoError('INVALID_OPTION', `"${timezone}" is not a zone such as Europe/Paris.`);
  const format = new Intl.DateTimeFormat('en', { timeZone: timezone, dateStyle: 'short' });
  const minute = Math.floor(instant / MINUTE) * MINUTE;
  const lastInDay = (way: 1 | -1): number => {
    let [inside, outside] = [0, LONGEST_DAY / MINUTE];
    while (outside - inside > 1) {
      const middle = (inside + outside) >> 1;
      if (format.format(minute + way * middle * MINUTE) === format.format(minute)) inside = middle;
      else outside = middle;
    }
    return minute + way * inside * MINUTE;
  };
  return [lastInDay(-1), lastInDay(1) + MINUTE];
}
