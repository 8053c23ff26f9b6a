import { InvalidArgumentError, Option, type Command } from 'commander';
import { runText } from '../render/run-text.js';
import { printableLines } from '../render/terminal.js';
import { EXIT, interruption } from './exit.js';
import { FORMATS, formatted, type Format } from './formats.js';
import { engineOption, limitOption, limitsOf, nowOption } from './inputs.js';
import { memoryLimitOption, threadsOption } from './resource-flags.js';
import { textStyle } from './output.js';
import { addRecordFlags, readRecordFlags, tellRecorded, type RecordFlags } from './record-flags.js';

interface Flags extends RecordFlags {
  readonly engine?: string;
  readonly param?: ReadonlyMap<string, string>;
  readonly format: Format;
  readonly explain?: true | 'text' | 'mermaid';
  readonly now?: string;
  readonly limit?: Readonly<Record<string, string>>;
  readonly html?: string;
  readonly all?: boolean;
}

/** Unlike other pairs, its value may be empty. */
function collectParam(text: string, earlier: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as NAME=VALUE.');
  if (earlier.has(name)) throw new InvalidArgumentError(`${name} is set twice.`);
  return new Map([...earlier, [name, value!]]);
}

async function run(path: string, flags: Flags): Promise<void> {
  const { engine, explain, now, html } = flags;
  const record = explain ? {} : await readRecordFlags(flags);
  const limits = limitsOf(flags);
  const { loadJob } = await import('../api/script/load-job.js');
  const { pipeline, place } = await loadJob(path, { params: flags.param, engine, limits });
  const rethrow = (error: unknown): never => {
    throw place(error);
  };
  if (explain) {
    const text = await pipeline.explain({ engine, format: explain === true ? 'text' : explain }).catch(rethrow);
    return void process.stdout.write(`${printableLines(text.trimEnd())}\n`);
  }
  const forPages = html === undefined ? {} : { marker: undefined, distributions: true };
  const result = await pipeline
    .run({ ...record, ...forPages, engine, now, limits, signal: interruption() })
    .catch(rethrow);
  const text =
    flags.format !== 'text'
      ? formatted(flags.format, result, result.name ?? path)
      : runText(result, { all: flags.all, ...textStyle() });
  process.exitCode = result.success ? EXIT.passed : EXIT.failed;
  process.stdout.write(`${text}\n`);
  tellRecorded(result);
  if (html === undefined) return;
  const { markComplete, writeGatePages } = await import('./html-output.js');
  await writeGatePages(html, result, result.name ?? path);
  await markComplete(flags.marker, result.success, result);
}

async function runAndDescribeFaults(path: string, flags: Flags): Promise<void> {
  try {
    await run(path, flags);
  } catch (error) {
    if (!(error instanceof Error) || process.env.FUGATO_DEBUG) throw error;
    throw new Error((await import('../render/fault-text.js')).faultToText(error), { cause: error });
  }
}

const EXAMPLE = `
Example:
  fugato run publish.fsql --param floor=5 --engine duckdb

where publish.fsql holds:
  LOAD "prices.csv"
  SELECT * WHERE price > $floor
  VALIDATE USING "prices.yaml" QUARANTINE "held.parquet"
  SAVE OVERWRITE "published.parquet"

A script, unlike a schema file, is code. Run only those that you trust.
Exit status: 0 if every gate passed or just warned, 1 if one stopped the run or held rows back, 2 for an error.`;

export function runCommand(command: Command): void {
  command
    .description('Run a pipeline: a script, or a module that exports one.')
    .argument('<file>', 'a script, or a JavaScript or TypeScript module')
    .addOption(engineOption('duckdb'))
    .addOption(threadsOption())
    .addOption(memoryLimitOption())
    .option('-p, --param <name=value>', 'the value of $name; may be repeated', collectParam)
    .addOption(new Option('-f, --format <format>', 'of the result').choices(FORMATS).default('text'))
    .addOption(
      new Option('--explain [format]', 'say what would run, and where, without running it')
        .choices(['text', 'mermaid'])
        .conflicts('format'),
    )
    .addOption(
      new Option('--html <folder>', "also write each gate's report there, as an HTML file").conflicts('explain'),
    )
    .option('--all', "show every failure in the gates' reports")
    .addOption(nowOption())
    .addOption(limitOption());
  addRecordFlags(command).addHelpText('after', EXAMPLE).action(runAndDescribeFaults);
}
