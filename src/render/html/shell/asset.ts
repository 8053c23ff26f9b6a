import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { entry } from '../../../core/memo.js';

interface Asset {
  readonly source: string;
  readonly hash: string;
}

const assets = new Map<string, Asset>();

/** Scripts and styles are files that are read on first use, so that importing the library costs nothing for them. */
export function asset(name: string): Asset {
  return entry(assets, name, () => {
    const [{ createHash }, { readFileSync }] = [process.getBuiltinModule('crypto'), process.getBuiltinModule('fs')];
    const root = dirname(createRequire(import.meta.url).resolve('fugato/package.json'));
    const source = readFileSync(join(root, 'dist', 'bundle', 'pages', name), 'utf8');
    return { source, hash: `'sha256-${createHash('sha256').update(source).digest('base64')}'` };
  });
}
