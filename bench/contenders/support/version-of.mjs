import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** `{ name: version }` for a package's name, or for the path of its folder. */
export function versionOf(specifier) {
  const { name, version } = require(`${specifier}/package.json`);
  return { [name]: version };
}
