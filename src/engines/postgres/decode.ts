// Cells from the text that the server sends. The driver's own parsers round numbers, and read times in this machine's zone.
import { ExactValue, parseJson } from '../../engine.js';

type Decode = (text: string) => unknown;

const TIMESTAMP = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d+))?(?:([+-])([\d:]+))?$/;

/** Text of another shape (infinity, a year BC) stays as it is, and then fits no type. */
function timestamp(text: string): ExactValue {
  const [, day, time, fraction = '', sign, offset = '0'] = TIMESTAMP.exec(text) ?? [];
  if (day === undefined) return new ExactValue('timestamp', text);
  // An offset of the 19th century has seconds, which ISO 8601 cannot write.
  const seconds = offset.split(':').reduce((sum, part, i) => sum + Number(part) * 60 ** (2 - i), 0);
  const instant = new Date(Date.parse(`${day}T${time}Z`) + (sign === '-' ? seconds : -seconds) * 1000);
  const digits = fraction.padEnd(fraction.length > 3 ? 6 : 3, '0');
  return new ExactValue('timestamp', `${instant.toISOString().slice(0, -4)}${digits}${sign ? 'Z' : ''}`);
}

const ARRAY_TOKEN = /[{}]|"((?:[^"\\]+|\\.)*)"|[^,{}]+/gs;

function arrayOf(item: Decode): Decode {
  return (text) => {
    const open: unknown[][] = [[]];
    // Bounds other than 1 come first, as in [0:1]={a,b}.
    for (const [token, quoted] of text.slice(text.indexOf('{')).matchAll(ARRAY_TOKEN)) {
      if (token === '{') open.push([]);
      else if (token === '}') open.at(-2)!.push(open.pop());
      else open.at(-1)!.push(token === 'NULL' ? null : item(quoted?.replace(/\\(.)/gs, '$1') ?? token));
    }
    return open[0]![0];
  };
}

const asText: Decode = (text) => text;

/** A type's fixed id, that of its array, and its reader. */
const TYPES: readonly (readonly [number, number, Decode])[] = [
  [16, 1000, (text) => text === 't'],
  [17, 1001, (text) => new Uint8Array(Buffer.from(text.slice(2), 'hex'))],
  [20, 1016, (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text))],
  [21, 1005, Number],
  [23, 1007, Number],
  [25, 1009, asText],
  [114, 199, parseJson],
  [701, 1022, Number],
  [1082, 1182, (text) => new ExactValue('date', text)],
  [1114, 1115, timestamp],
  [1184, 1185, timestamp],
  [1700, 1231, (text) => (text.endsWith('Infinity') ? Number(text) : new ExactValue('decimal', text))],
  [3802, 3807, parseJson],
];

const DECODERS = new Map(
  TYPES.flatMap(([id, arrayId, decode]): [number, Decode][] => [
    [id, decode],
    [arrayId, arrayOf(decode)],
  ]),
);

export const decoderOf = (typeId: number): Decode => DECODERS.get(typeId) ?? asText;
