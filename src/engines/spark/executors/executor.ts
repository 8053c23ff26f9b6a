// The program that runs on an executor. It is bundled with the user's modules.
import { readFileSync } from 'node:fs';
import { FugatoError, messageOf } from '../../../core/errors.js';
import type { SparkField } from '../connect/session.js';
import { checkConsumer, type CheckTask } from './check-task.js';
import { fromExactJson } from './exact-json.js';
import { LineWriter, readLines } from './lines.js';
import { SOUND, thrownLine } from './thrown.js';
import { readRow, writeRow } from './wire.js';

/** What the task's file holds. */
export interface Order {
  readonly task: CheckTask;
  readonly given: readonly SparkField[];
}

type Loaders = Readonly<Record<string, () => Promise<Record<string, unknown>>>>;

async function readOrder(loaders: Loaders): Promise<Order> {
  const modules = new Map<string, Record<string, unknown>>();
  for (const [url, load] of Object.entries(loaders)) {
    try {
      modules.set(url, await load());
    } catch (cause) {
      throw new FugatoError(
        'ENGINE_FAILED',
        `${url} could not be loaded on a Spark executor, which gets what it imports and no other file: ${messageOf(cause)}`,
        { cause },
      );
    }
  }
  return fromExactJson(readFileSync(process.argv[2]!, 'utf8'), ({ url, name }) => modules.get(url)![name]);
}

export async function serve(loaders: Loaders): Promise<void> {
  let finished = false;
  // Spark would take an early exit with status 0 for the end of the rows.
  process.on('exit', (status) => {
    if (finished || status !== 0) return;
    console.error("Node ended before the last row, as it does if a user's function calls process.exit.");
    process.exitCode = 1;
  });
  const [input, output] = [readLines(), new LineWriter()];
  try {
    const { task, given } = await readOrder(loaders);
    const consumer = checkConsumer(task, (made, carried = '{}') =>
      output.write(`${carried}\t${writeRow(made)}\t${SOUND}`),
    );
    // Leaving a for-await loop would close the input.
    for (let lines = await input.next(); !lines.done; lines = await input.next())
      for (const line of lines.value) {
        const tab = line.indexOf('\t');
        consumer.take(readRow(line.slice(tab + 1), given), line.slice(0, tab));
      }
    consumer.end?.();
    output.flush();
  } catch (error) {
    if (!(error instanceof FugatoError)) throw error;
    output.write(thrownLine(error));
    output.flush();
    // Or else Spark might report that it could not write, and not this error.
    while (!(await input.next()).done);
  }
  finished = true;
  // The user's module may have left a timer or a socket open.
  process.exit(0);
}
