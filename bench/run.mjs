import { cases } from './cases.mjs';
import { compare } from './runner/compare.mjs';
import { installPeers } from './runner/install-peers.mjs';
import { measure } from './runner/measure.mjs';
import { parseOptions } from './runner/parse-options.mjs';
import { planCases } from './runner/plan-cases.mjs';
import { printCases, printRatios, printSetting, printTimes } from './runner/print.mjs';

const options = parseOptions(process.argv);
if (options.list) printCases(cases);
else await benchmark(options);

async function benchmark({ selected, rows, timing }) {
  installPeers();
  const { plans, trials } = planCases(selected, rows);

  const measurements = new Map();
  const problems = [];
  for (const [index, trial] of trials.entries()) {
    console.error(`[${index + 1}/${trials.length}] ${trial.label}`);
    try {
      measurements.set(trial, await measure(trial, timing));
    } catch (error) {
      problems.push(`${trial.label}: ${error.message}`);
    }
  }

  if (measurements.size > 0) {
    printSetting(measurements, rows);
    if (problems.length === 0) console.log('Every contender found exactly the failures that were planted.');
    printTimes(measurements);
  }
  const complete = plans.filter(({ ours, against }) => [...ours, ...against].every((trial) => measurements.has(trial)));
  if (complete.length > 0) printRatios(complete.map((plan) => compare(plan, measurements)));

  if (problems.length > 0) {
    console.error(`\nThese went wrong, and their cases have no ratio:\n  ${problems.join('\n  ')}`);
    process.exitCode = 1;
  }
}
