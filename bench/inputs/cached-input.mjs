import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ask } from '../runner/ask.mjs';

const BENCH = fileURLToPath(new URL('../', import.meta.url));
const CACHE = join(BENCH, '.data', 'inputs');
const GENERATOR = fingerprint(['workloads', 'inputs']);

/** Gives `{ path, rules, failures }` for an input, writing its files first if need be. Several files make a glob. */
export async function cachedInput(name, data, format) {
  const folder = join(CACHE, `${name} ${format}`.replaceAll(' ', '_').replaceAll('=', '-'));
  const manifest = join(folder, 'manifest.json');
  const read = () => JSON.parse(readFileSync(manifest, 'utf8'));

  if (!existsSync(manifest) || read().generator !== GENERATOR) {
    console.error(`  writing the input as ${format}`);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    // The runner must stay small: on Linux a child's peak memory starts from the size of its parent.
    const written = await ask([process.execPath, join(BENCH, 'inputs', 'write.mjs')], { data, format, folder });
    writeFileSync(`${manifest}.new`, JSON.stringify({ generator: GENERATOR, ...written }));
    renameSync(`${manifest}.new`, manifest);
  }
  const { files, rules, failures } = read();
  return { path: join(folder, files.length === 1 ? files[0] : `*.${format}`), rules, failures };
}

function fingerprint(folders) {
  const hash = createHash('sha256');
  for (const folder of folders) {
    for (const file of readdirSync(join(BENCH, folder)).sort()) hash.update(readFileSync(join(BENCH, folder, file)));
  }
  return hash.digest('hex');
}
