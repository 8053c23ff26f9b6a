// The packages whose code is copied into ours.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

export const DRIVER = '@duckdb/node-api';
export const CHART_LIBRARY = 'uplot';

/** All that an import or the command needs to start. Zod and yaml have about a hundred files each. */
const INLINED = ['zod', 'yaml', '@eslint-community/regexpp', 'fastest-levenshtein', 'picocolors'];

const require = createRequire(import.meta.url);
const folderOf = (name) => dirname(require.resolve(`${name}/package.json`));

export function licenceOf(name) {
  const file = readdirSync(folderOf(name)).find((one) => /^licen[cs]e/i.test(one));
  return readFileSync(join(folderOf(name), file), 'utf8');
}

/** Other packages stay imports. */
export const inline = {
  name: 'inline',
  setup(bundler) {
    // The build that yaml offers to Node is CommonJS, which cannot be joined to ES modules with its `require`s.
    bundler.onResolve({ filter: /^yaml$/ }, () => ({ path: join(folderOf('yaml'), 'browser', 'index.js') }));
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind }) =>
      kind === 'entry-point' || INLINED.includes(path) ? undefined : { path, external: true, sideEffects: false },
    );
  },
};

export function writeNotices() {
  const notices = [...INLINED, DRIVER, CHART_LIBRARY].map(
    (name) => `${name} ${require(`${name}/package.json`).version}\n\n${licenceOf(name)}`,
  );
  writeFileSync('dist/bundle/NOTICES.txt', notices.join('\n'));
}
