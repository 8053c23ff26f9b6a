import { expect, test } from 'vitest';
import { file } from '../support/files.mjs';
import { COMMAND, node, PACKAGE } from '../support/process.mjs';

const data = file('data.csv', 'id,day\n1,2025-01-01\n2,2025-01-03\n');
const ids = file('ids.csv', 'id\n1\n');
const schema = file(
  'schema.yaml',
  'columns:\n  id: { type: int, checks: [{ foreignKey: ids }, { even: true }] }\n  day: { type: date, checks: [{ notFuture: true }] }\n',
);
const checks = file(
  'checks.mjs',
  `import { defineCheck } from '${PACKAGE}';
export default [defineCheck({ name: 'even', types: ['int'], must: 'be even', test: (value) => value.mod(2).eq(0) })];`,
);
const validate = (...flags) => node([COMMAND, 'validate', data, '--schema', schema, '--checks', checks, ...flags]);

test('--ref, --now and --checks reach the validation', async () => {
  const { code, stdout } = await validate('--ref', `ids=${ids}`, '--now', '2025-01-02', '--format', 'json');
  const failures = JSON.parse(stdout).results.flatMap(({ name, samples }) => samples.map(({ row }) => [name, row]));
  expect([code, failures]).toEqual([
    1,
    [
      ['foreignKey', 1],
      ['even', 0],
      ['notFuture', 1],
    ],
  ]);
});

test('a frame that was not given is asked for', async () => {
  expect(await validate()).toMatchObject({ code: 2, stderr: expect.stringContaining('--ref ids=PATH') });
});
