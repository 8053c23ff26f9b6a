import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { messageOf } from '../core/errors.js';
import { startup } from '../core/startup.js';
import { installHistory } from '../history/install.js';
import { installFormats } from '../interop/convert/install.js';
import { printableLines } from '../render/terminal.js';
import { convertCommand } from './convert.js';
import { docsCommand } from './docs.js';
import { EXIT } from './exit.js';
import { explainCommand } from './explain.js';
import { historyCommand } from './history.js';
import { inferCommand } from './infer.js';
import { profileCommand } from './profile.js';
import { applyResourceFlags } from './resource-flags.js';
import { runCommand } from './run.js';
import { validateCommand } from './validate.js';

startup.isCommand = true;
installHistory();
installFormats();

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

const FIRST_STEPS = `
Example:
  fugato infer prices.xlsx --by state --refuse-suspects --out prices.yaml
  fugato validate prices.xlsx --schema prices.yaml --invalid held.csv --store history
  fugato docs --store history --out site

Exit status: 0 if the data passed, 1 if it failed, 2 if it could not be validated.`;

const program = new Command('fugato')
  .description('Validate tables with one schema on any engine.')
  .version(version)
  .addHelpText('after', FIRST_STEPS)
  .hook('preAction', (_, command) => applyResourceFlags(command.opts()))
  .exitOverride();
validateCommand(program.command('validate'));
explainCommand(program.command('explain'));
inferCommand(program.command('infer'));
profileCommand(program.command('profile'));
convertCommand(program.command('convert'));
runCommand(program.command('run'));
historyCommand(program.command('history'));
docsCommand(program.command('docs'));

// A reader such as `head` may leave early, which says nothing about the data.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') fail(error);
});
// Node's own status for a crash is 1, which here would mean that the data failed.
process.on('uncaughtException', (error) => {
  fail(error);
  process.exit();
});

function fail(error: unknown): void {
  process.exitCode = EXIT.error;
  const text = process.env.FUGATO_DEBUG && error instanceof Error ? error.stack! : messageOf(error);
  process.stderr.write(`fugato: ${printableLines(text)}\n`);
}

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.passed : EXIT.error;
  else fail(error);
});
