// From whatever the user passed to a frame.
import type { Frame, SyncFrame } from '../core/frame.js';
import { arrowFrame } from './arrow/frame.js';
import { isArrow, type ArrowData } from './arrow/shapes.js';
import { unreadable, type OpenRequest } from './request.js';
import { rowsFrame } from './rows.js';

/** Data that is in memory. */
export type MemoryData = readonly object[] | ArrowData;

/** A file, a folder or a glob. */
export type Path = string | URL;

export type Data = MemoryData | Path | readonly Path[];

const isPath = (data: unknown): data is Path => typeof data === 'string' || data instanceof URL;

export function pathsOf(data: unknown): readonly Path[] | undefined {
  if (isPath(data)) return [data];
  return Array.isArray(data) && data.length > 0 && data.every(isPath) ? data : undefined;
}

/** Undefined for data that is not in memory. */
export function openInMemory(data: unknown, request: OpenRequest): SyncFrame | undefined {
  if (Array.isArray(data)) return pathsOf(data) ? undefined : rowsFrame(data, request);
  return isArrow(data) ? arrowFrame(data, request) : undefined;
}

export async function openFrame(data: unknown, request: OpenRequest): Promise<Frame> {
  const inMemory = openInMemory(data, request);
  if (inMemory !== undefined) return inMemory;
  const paths = pathsOf(data);
  if (paths === undefined) {
    const what =
      data instanceof Promise ? 'a promise; await it first' : data === null ? 'null' : `of type ${typeof data}`;
    throw unreadable(`The data is ${what}. Pass rows, an Arrow table, or the path of a file.`);
  }
  const [{ openFiles }, { fileURLToPath }] = await Promise.all([import('./files/frame.js'), import('node:url')]);
  return openFiles(
    paths.map((path) => (String(path).startsWith('file://') ? fileURLToPath(path) : String(path))),
    request,
  );
}
