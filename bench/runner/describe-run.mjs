import { availableParallelism, cpus, totalmem } from 'node:os';
import { FULL_ROWS } from '../cases/sizes.mjs';

const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 }).format;

/** The command, the hardware, the versions, and whether the proof held. */
export function describeRun({ results, problems }, { command, rows, smoke }) {
  const trials = results.flatMap(({ ours, against }) => [...ours, ...against]);
  const libraries = Object.entries(Object.assign({}, ...trials.map(({ versions }) => versions)));
  return [
    `\`${command}\`, on ${new Date().toISOString().slice(0, 10)}, took ${whole(process.uptime())} s.`,
    `${cpus()[0]?.model ?? process.arch}, ${availableParallelism()} cores, ${whole(totalmem() / 2 ** 30)} GiB`,
    [`Node ${process.versions.node} on ${process.platform}`, ...libraries.map((pair) => pair.join(' '))].join(', '),
    ...(rows === FULL_ROWS ? [] : [`Scaled to ${whole(rows)} rows. The targets are meant for ${whole(FULL_ROWS)}.`]),
    ...(smoke ? ['Each time is of one cold run. This only shows that the benchmark works.'] : []),
    ...(problems.length === 0
      ? ['Every validator found exactly the failures that were planted.']
      : problems.map((problem) => `WENT WRONG, and is left out: ${problem}`)),
  ];
}
