import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { file, folder } from '../support/files.mjs';
import { COMMAND, node, PACKAGE } from '../support/process.mjs';

const run = (...args) => node([COMMAND, 'run', ...args]);
const timeless = (text) => text.replace(/ +[\d.]+ m?s\b/g, ' T');

const SCRIPT = `-- publish.fsql
PARAM floor:double = 0
IMPORT "./steps.mjs"

LOAD "prices.csv"
SELECT state, sku, price WHERE price > $floor
TRANSFORM PREPARTITION BY state PRESORT price DESC USING rank SCHEMA *, rank:int
VALIDATE USING "ranked.yaml" QUARANTINE "held.parquet"
SAVE OVERWRITE "published.parquet"
PRINT 5 ROWS
`;

test('a script finds its module and schema beside it, and its data in the working directory', async () => {
  const [home, work] = [folder(), folder()];
  const script = file('publish.fsql', `\ufeff${SCRIPT.replaceAll('\n', '\r\n')}`, home);
  file('steps.mjs', 'export const rank = (rows) => rows.map((row, index) => ({ ...row, rank: index + 1 }));', home);
  file('ranked.yaml', 'columns: { rank: { type: int, checks: [{ le: 1 }] } }', home);
  file('prices.csv', 'state,sku,price\nFL,a,4\nFL,b,6\nFL,\u001b[2J,7.5\n', work);
  const inWork = `--import=data:text/javascript,process.chdir(${encodeURIComponent(JSON.stringify(work))})`;
  const { code, stdout, stderr } = await node([inWork, COMMAND, 'run', script, '--param', 'floor=5']);
  expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
  expect(timeless(stdout)).toContain('  state  sku        price  rank\n  FL     \\u001b[2J    7.5     1\n');
  expect(timeless(stdout)).toMatch(/✗ FAILED {2}ranked\.yaml\n.*! FINISHED {2}publish: 1 row held back\n/s);
  expect(timeless(stdout)).toMatch(
    /validate +ranked\.yaml +1 row T +quarantined 1 row\n.*published\.parquet: 1 row\n/s,
  );
  expect(stdout).not.toContain('\u001b');
  expect(readFileSync(join(work, 'held.parquet'), 'latin1')).toMatch(/^PAR1/);
});

test('a module makes its pipeline from the parameters, and the result is JSON', async () => {
  const module = file(
    'job.mjs',
    `import * as fg from ${JSON.stringify(PACKAGE)};
     export default async ({ zip }) => fg.pipeline('job').load([{ zip, id: 2n ** 62n }]).preview();`,
  );
  const { code, stdout } = await run(module, '--param', 'zip=10001', '--engine', 'local', '--format', 'json');
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    success: true,
    engine: 'local',
    steps: [{ kind: 'load' }, { rows: [{ zip: '10001', id: '4611686018427387904' }] }],
  });
});

test('--explain draws the graph and saves nothing', async () => {
  const out = join(folder(), 'out.csv');
  const { code, stdout } = await run(
    file('job.fsql', 'one = SELECT 1 AS a SAVE TO $out'),
    '-p',
    `out=${out}`,
    '--explain',
    'mermaid',
  );
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^flowchart.*one.*-->/s)]);
  expect(() => readFileSync(out)).toThrow('ENOENT');
});

test('an error shows its line, with a caret under the fault', async () => {
  const script = file('job.fsql', 'SELECT 1\n\tLOAD "東\u001b" oops');
  expect(await run(script)).toEqual({
    code: 2,
    stdout: '',
    stderr: `fugato: ${script}:2:12: This does not belong here.\n  2 |   LOAD "東\\u001b" oops\n    | ${' '.repeat(18)}^\n`,
  });
});

test('a function that throws is shown with its statement, its key and its own stack', async () => {
  const home = folder();
  file('steps.mjs', 'export function explode() {\n  throw new Error("no rate");\n}', home);
  const text = `IMPORT "steps.mjs"\nSELECT 'FL' AS state\nTRANSFORM PREPARTITION BY state USING explode SCHEMA *\nPRINT`;
  const { code, stderr } = await run(file('job.fsql', text, home), '--engine', 'parallel');
  expect(code).toBe(2);
  expect(stderr).toMatch(/job\.fsql:3:1: .*FL.*no rate.*3 \| TRANSFORM.*at .*steps\.mjs:2:9\)?\n$/s);
});

test('a module that exports no pipeline exits 2', async () => {
  const { code, stderr } = await run(file('job.ts', 'export default 1 as number;'));
  expect([code, stderr]).toEqual([2, expect.stringContaining('must be a pipeline, a step, or a function')]);
});
