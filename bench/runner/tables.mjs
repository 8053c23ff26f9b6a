import { compare, median } from './compare.mjs';

const threeDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 }).format;
const megabytes = (bytes) => `${threeDigits(bytes / 1e6)} MB`;
const spread = (values) => `${threeDigits(Math.min(...values))}–${threeDigits(Math.max(...values))}`;
const verdict = (met) => (met ? 'met' : 'MISSED');
const bound = (entry, ratio) => `${entry.faster === undefined ? '≤' : '≥'} ${ratio}×`;
const unit = (entry) => (entry.faster === undefined ? 'the time' : 'as fast');
const target = (entry) => bound(entry, entry.faster ?? entry.atMost);
const cap = (entry) => `under ${entry.underBytes / 1e9} GB`;

export function casesTable(cases) {
  const goal = (entry) => (entry.against === undefined ? cap(entry) : `${target(entry)} ${unit(entry)}`);
  return {
    title: 'Cases',
    header: ['case', 'what', 'target'],
    rows: cases.map((entry) => [entry.name, entry.title, entry.goal ?? goal(entry)]),
  };
}

export function resultTables(results) {
  const paired = results.filter(({ against }) => against.length > 0);
  const alone = results.filter(({ against }) => against.length === 0);
  return [timesTable(paired), capsTable(alone), ratiosTable(paired.map(compare))].filter(({ rows }) => rows.length > 0);
}

function timesTable(results) {
  return {
    title: 'Times',
    header: ['case', 'contender', 'input', 'median ms', 'spread ms', 'samples', 'peak memory'],
    rightAligned: [3, 4, 5, 6],
    rows: results.flatMap(({ entry, ours, against }) =>
      [...ours, ...against].map(({ contender, input, timesMs, peakBytes }, index, trials) => [
        index === 0 ? entry.name : '',
        contender,
        input === trials[index - 1]?.input ? '' : input,
        threeDigits(median(timesMs)),
        spread(timesMs),
        String(timesMs.length),
        megabytes(peakBytes),
      ]),
    ),
  };
}

function capsTable(results) {
  return {
    title: 'Once, under a memory cap',
    header: ['case', 'contender', 'input', 'data file', 'proved', 'seconds', 'peak memory', 'target'],
    rightAligned: [3, 5, 6],
    rows: results.flatMap(({ entry, ours }) =>
      ours.map(({ contender, input, inputBytes, timesMs, peakBytes, scans }, index) => [
        index === 0 ? entry.name : '',
        contender,
        input,
        inputBytes < 1e4 ? `${inputBytes} B` : megabytes(inputBytes),
        scans === undefined ? entry.proves : `${entry.proves}, scans: ${threeDigits(scans)}`,
        threeDigits(timesMs[0] / 1000),
        megabytes(peakBytes),
        `${cap(entry)} ${verdict(peakBytes < entry.underBytes)}`,
      ]),
    ),
  };
}

function ratiosTable(comparisons) {
  return {
    title: 'Ratios',
    header: ['case', 'ours', 'against', 'ratio', 'by round', 'target', 'also'],
    rightAligned: [4],
    rows: comparisons.map(({ entry, our, their, ratio, roundRatios, targetMet, floorMet, scansMet, ...caps }) => [
      entry.name,
      our.contender,
      our.input === their.input ? their.contender : `${their.contender}, ${difference(their.data, our.data)}`,
      `${ratio.toFixed(2)}× ${unit(entry)}`,
      spread(roundRatios),
      `${target(entry)} ${verdict(targetMet)}`,
      [
        floorMet === undefined ? [] : `floor ${bound(entry, entry.floor)} ${verdict(floorMet)}`,
        scansMet === undefined
          ? []
          : `scans ${threeDigits(our.scans)} ≤ ${threeDigits(their.scans)} ${verdict(scansMet)}`,
        caps.memoryMet === undefined ? [] : `${cap(entry)} ${verdict(caps.memoryMet)}`,
        caps.peakMet === undefined
          ? []
          : `peak ${(our.peakBytes / their.peakBytes).toFixed(2)}× ≤ ${entry.peakAtMost}× ${verdict(caps.peakMet)}`,
        caps.sizeMet === undefined
          ? []
          : `file size ${(our.validBytes / their.validBytes).toFixed(2)}× ≤ ${entry.sizeAtMost}× ${verdict(caps.sizeMet)}`,
        their.parts === 1 ? [] : `peer timed on 1/${their.parts} of the keys and rows, then scaled`,
      ]
        .flat()
        .join(', '),
    ]),
  };
}

function difference(data, other) {
  return Object.keys(data)
    .filter((name) => data[name] !== other[name])
    .map((name) => `${name}=${data[name]}`)
    .join(' ');
}
