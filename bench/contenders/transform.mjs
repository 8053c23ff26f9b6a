import { join } from 'node:path';
import * as fg from '../../dist/bundle/index.js';
import { totalsOfParquet, totalsOfTable } from './support/fill-totals.mjs';
import { loadTable } from './support/load.mjs';
import { serve } from './support/serve.mjs';
import { versionOf } from './support/version-of.mjs';

const fills = await fg.importModule(new URL('./support/fills.mjs', import.meta.url));

await serve(async ({ format, path, rules, options, scratch }) => {
  const engine = await fg.engine(options.engine);
  const how = { schema: '*, filled:double', by: 'state', presort: 'day', params: rules, as: options.as, engine };
  const transform = (data) => fg.transform(data, fills[options.fill], how);
  const shared = { close: () => engine.close(), versions: versionOf(join(import.meta.dirname, '..', '..')) };
  if (format === 'arrow') {
    const table = loadTable(path);
    return { ...shared, run: () => transform(table), failures: totalsOfTable };
  }
  const output = join(scratch, 'filled.parquet');
  return {
    ...shared,
    // The peak is read before the output is, so that the proof's memory does not count.
    async run() {
      await (await transform(path)).save(output);
      return process.resourceUsage().maxRSS * 1024;
    },
    failures: () => totalsOfParquet(output),
    peakBytes: (peak) => peak,
  };
});
