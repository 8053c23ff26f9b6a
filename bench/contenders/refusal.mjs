// The command on an input that is past a limit. It must exit with 2 and name that limit.
import { dirname, join } from 'node:path';
import { DEFAULT_LIMITS } from '../../dist/core/limits.js';
import { commandContender, runCommand } from './support/run-command.mjs';
import { serve } from './support/serve.mjs';

await serve(({ path, rules: { limit, value }, options: { engine } }) => {
  const args = [path, '--schema', join(dirname(path), 'schema.yaml'), '--engine', engine];
  if (value !== DEFAULT_LIMITS[limit]) args.push('--limit', `${limit}=${value}`);
  return {
    ...commandContender,
    run: () => runCommand(args, [2]),
    failures({ stderr }) {
      if (!stderr.includes(`limits.${limit}`)) throw new Error(`The refusal does not name ${limit}: ${stderr}`);
      return { [limit]: 1 };
    },
  };
});
