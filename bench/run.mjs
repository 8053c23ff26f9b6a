import { writeFileSync } from 'node:fs';
import { cases } from './cases/index.mjs';
import { FULL_ROWS } from './cases/sizes.mjs';
import { contenders } from './contenders.mjs';
import { describeRun } from './runner/describe-run.mjs';
import { installPeers } from './runner/install-peers.mjs';
import { installPython } from './runner/install-python.mjs';
import { parseOptions } from './runner/parse-options.mjs';
import { planCase } from './runner/plan-case.mjs';
import { asMarkdown, asText } from './runner/render.mjs';
import { runCases } from './runner/run-cases.mjs';
import { casesTable, resultTables } from './runner/tables.mjs';

const options = parseOptions(process.argv);
if (options.list) console.log(asText([], [casesTable(cases)]));
else await benchmark(options);

async function benchmark(options) {
  const plans = options.selected.filter(({ script }) => !script).map((entry) => planCase(entry, options));
  installPeers();
  const needsPython = ({ against }) => against.some(({ contender }) => contenders[contender].needsPython);
  if (plans.some(needsPython)) installPython('requirements.txt');

  const run = await runCases(plans, options.timing);
  const tables = [];
  for (const { script } of options.selected)
    if (script) tables.push(...(await (await script()).default(options.rows / FULL_ROWS)));
  tables.push(...resultTables(run.results));
  const lines = describeRun(run, options);
  console.log(asText(lines, tables));
  if (options.markdown !== undefined) writeFileSync(options.markdown, asMarkdown(lines, tables));
  if (run.problems.length > 0) process.exitCode = 1;
}
