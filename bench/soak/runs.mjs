// The kinds of run. Each checks its own outcome, so a soak that does no work cannot pass.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as fg from '../../dist/index.js';
import { ROWS } from './inputs.mjs';

const { same } = await fg.importModule(new URL('../../test/pipeline/functions.mjs', import.meta.url));

/** Each has constants, a pattern, a key and a column's name that no other has, so that a cache with no bound shows. */
function schemaFor(n, least) {
  return fg
    .schema({
      id: n % 3 ? fg.int() : fg.int().unique(),
      state: fg.string().in(['FL', 'CA', `S${n}`]),
      sku: fg.string().matches(new RegExp(`^(A|B${n})-\\d+$`)),
      price: fg
        .float()
        .ge(least)
        .stat('mean', { le: ROWS + n }),
      [`extra${n}`]: fg.int().optional(),
    })
    .partitionBy('state', { FL: { price: fg.float().lt(ROWS + n) }, [`S${n}`]: {} }, { otherwise: 'allow' });
}

async function passes({ n, data, options }) {
  assert.ok((await fg.schema({ price: fg.float().ge(-n) }).validate(data, options)).success);
}

async function fails({ n, data, copies, options }) {
  const report = await schemaFor(n, n % ROWS).validate(data, options);
  assert.equal(report.failedRowCount, (n % ROWS) * copies);
}

const Kept = fg.schema({ price: fg.float().ge(1) });
const reuses = async ({ data, copies, options }) =>
  assert.equal((await Kept.validate(data, options)).failedRowCount, copies);

const asserts = ({ data, options }) => assert.rejects(Kept.assert(data, options), fg.ValidationError);

function throws({ n, data, options }) {
  const broken = fg.schema({ price: fg.float().refine(() => assert.fail(`Run ${n}`)) });
  return assert.rejects(broken.validate(data, options), { code: 'CHECK_THREW' });
}

const outputsIn = (out) => ({ valid: join(out, 'valid.parquet'), invalid: join(out, 'invalid.csv') });

async function splits({ n, data, copies, options, out }) {
  const { invalidRowCount } = await schemaFor(n, 3).split(data, { ...options, ...outputsIn(out) });
  assert.equal(invalidRowCount, 3 * copies);
}

/** At the first sign of progress, which may be in judging or in writing. */
function aborts({ n, data, options, out, doomed }) {
  const stop = new AbortController();
  const own = { ...options, engine: doomed, signal: stop.signal, onProgress: () => stop.abort(n), ...outputsIn(out) };
  return assert.rejects(schemaFor(n, 3).split(data, own), (reason) => reason === n);
}

async function transforms({ n, data, copies, options }) {
  const result = await fg.transform(data, same, { ...options, by: 'state' });
  await fails({ n, data: result, copies, options });
}

async function closesOwnEngine({ options, ...run }) {
  const engine = fg.engine(options.engine, options.engine === 'local' ? {} : { threads: 2 });
  await Promise.all([fails({ ...run, options: { ...options, engine } }), engine.close()]);
}

const USUAL = [passes, fails, reuses, passes, asserts, throws, passes, splits, reuses, fails];
const RARE = [aborts, transforms, aborts, closesOwnEngine];

/** The inputs come round every 23 runs and these every 100, so each kind meets each input. */
export function kindOf(n) {
  return n % 25 === 0 ? RARE[(n / 25) % RARE.length] : USUAL[n % USUAL.length];
}
