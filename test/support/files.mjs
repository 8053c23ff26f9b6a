import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'fugato-test-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));
let count = 0;

/** A new folder, which goes when the test file ends. */
export function folder() {
  const path = join(root, String(count++));
  mkdirSync(path);
  return path;
}

export function file(name, content, parent = folder()) {
  const path = join(parent, name);
  writeFileSync(path, content);
  return path;
}
