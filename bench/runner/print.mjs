import { availableParallelism, cpus, totalmem } from 'node:os';
import { FULL_ROWS } from '../cases.mjs';

const threeDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 }).format;
const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 }).format;
const megabytes = (bytes) => `${whole(bytes / 1e6)} MB`;
const verdict = (met) => (met ? 'met' : 'MISSED');
const bound = (entry, ratio) => `${entry.faster === undefined ? '≤' : '≥'} ${ratio}×`;
const unit = (entry) => (entry.faster === undefined ? 'the time' : 'as fast');
const target = (entry) => bound(entry, entry.faster ?? entry.atMost);

export function printCases(cases) {
  printTable(
    ['case', 'what', 'target'],
    cases.map((entry) => [entry.name, entry.title, `${target(entry)} ${unit(entry)}`]),
  );
}

export function printSetting(measurements, rows) {
  const versions = Object.assign({}, ...[...measurements.values()].map((measurement) => measurement.versions));
  const libraries = Object.entries(versions).map((pair) => pair.join(' '));
  const processor = cpus()[0]?.model ?? process.arch;
  console.log(`\n${processor}, ${availableParallelism()} cores, ${whole(totalmem() / 2 ** 30)} GiB`);
  console.log([`Node ${process.versions.node} on ${process.platform}`, ...libraries].join(', '));
  if (rows !== FULL_ROWS) console.log(`Scaled to ${whole(rows)} rows. The targets are meant for ${whole(FULL_ROWS)}.`);
}

export function printTimes(measurements) {
  const inputs = [...new Set([...measurements.keys()].map(({ input }) => input))];
  const rows = inputs.flatMap((input) =>
    [...measurements]
      .filter(([trial]) => trial.input === input)
      .map(([{ contender }, { median, min, max, peakBytes }], index) => [
        index === 0 ? input : '',
        contender,
        threeDigits(median),
        `${threeDigits(min)}–${threeDigits(max)}`,
        megabytes(peakBytes),
      ]),
  );
  printTable(['input', 'contender', 'median ms', 'spread ms', 'peak memory'], rows, [2, 3, 4]);
}

export function printRatios(comparisons) {
  const rows = comparisons.map(({ entry, our, their, ratio, targetMet, floorMet, memoryMet }) => [
    entry.name,
    our.contender,
    our.input === their.input ? their.contender : `${their.contender}, ${difference(their.data, our.data)}`,
    `${ratio.toFixed(2)}×`,
    unit(entry),
    `${target(entry)} ${verdict(targetMet)}`,
    [
      floorMet === undefined ? [] : `floor ${bound(entry, entry.floor)} ${verdict(floorMet)}`,
      memoryMet === undefined ? [] : `under ${megabytes(entry.underBytes)} ${verdict(memoryMet)}`,
    ]
      .flat()
      .join(', '),
  ]);
  printTable(['case', 'ours', 'against', 'ratio', '', 'target', 'also'], rows, [3]);
}

function difference(data, other) {
  return Object.keys(data)
    .filter((name) => data[name] !== other[name])
    .map((name) => `${name}=${data[name]}`)
    .join(' ');
}

function printTable(header, rows, rightAligned = []) {
  const lines = [header, ...rows];
  const widths = header.map((_, column) => Math.max(...lines.map((cells) => cells[column].length)));
  const pad = (cell, column) =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  console.log(`\n${lines.map((cells) => cells.map(pad).join('  ').trimEnd()).join('\n')}`);
}
