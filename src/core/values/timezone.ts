import { BoundedMap, entry } from '../memo.js';
import { add, floorDivide, subtract, type Integer } from './integer.js';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
/** That of a Date. Arithmetic can lead past it, where a zone keeps its last offset. */
const LAST_INSTANT = 8.64e15;

type OffsetAt = (millis: number) => number;

const zones = new BoundedMap<string, OffsetAt>(64);

/** Gives the zone's offset, in milliseconds, at an instant. Intl is slow, so hours with no change are remembered. */
function offsetsOf(timeZone: string): OffsetAt {
  return entry(zones, timeZone, () => {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    const ask: OffsetAt = (millis) => {
      const [, sign, h = 0, m = 0, s = 0] = /GMT(?:([+-])(\d+):(\d+)(?::(\d+))?)?/.exec(
        format.format(Math.max(-LAST_INSTANT, Math.min(millis, LAST_INSTANT))),
      )!;
      return (sign === '-' ? -1000 : 1000) * (Number(h) * 3600 + Number(m) * 60 + Number(s));
    };
    const hours = new BoundedMap<number, number>(1 << 17);
    const atHour = (hour: number): number => entry(hours, hour, () => ask(hour * HOUR));
    return (millis) => {
      const hour = Math.floor(millis / HOUR);
      return atHour(hour) === atHour(hour + 1) ? atHour(hour) : ask(millis);
    };
  });
}

export function isTimezone(name: string): boolean {
  try {
    offsetsOf(name);
    return true;
  } catch {
    return false;
  }
}

/** A time that the clocks skipped has no instant; one that they repeated is the earlier of its two. */
export function wallToInstant(wall: Integer, timezone: string): Integer | undefined {
  const offsetAt = offsetsOf(timezone);
  const millis = Number(floorDivide(wall, 1000));
  const offset = [offsetAt(millis - DAY), offsetAt(millis + DAY)].find((guess) => offsetAt(millis - guess) === guess);
  return offset === undefined ? undefined : subtract(wall, offset * 1000);
}

export function instantToWall(instant: Integer, timezone: string): Integer {
  return add(instant, offsetsOf(timezone)(Number(floorDivide(instant, 1000))) * 1000);
}
