// The flags that bound the threads and the memory of the command's process.
import { InvalidArgumentError, Option } from 'commander';
import { limitResources } from '../runtime/resources.js';

const MOST_THREADS = 1024;
/** DuckDB cannot hold one row group in less. */
const LEAST_BYTES = 64e6;

function threadsOf(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_THREADS) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MOST_THREADS}.`);
}

function bytesOf(text: string): number {
  const [, number, prefix = '', binary] = /^(\d+(?:\.\d+)?) ?([MGT])(i?)B?$/i.exec(text) ?? [];
  const bytes = Number(number) * (binary ? 1024 : 1000) ** (2 + 'MGT'.indexOf(prefix.toUpperCase()));
  if (bytes >= LEAST_BYTES) return bytes;
  throw new InvalidArgumentError('Write it with a unit, as in 512MB or 4GB. The least is 64MB.');
}

export const threadsOption = (): Option =>
  new Option('--threads <count>', "threads to use here (default: the machine's or the container's cores)").argParser(
    threadsOf,
  );

export const memoryLimitOption = (): Option =>
  new Option(
    '--memory-limit <size>',
    "what checks may keep before they spill to disk, such as 2GB (default: half of the machine's or the container's)",
  ).argParser(bytesOf);

export function applyResourceFlags({ threads, memoryLimit }: { threads?: number; memoryLimit?: number }): void {
  limitResources({ threads, memoryBytes: memoryLimit });
}
