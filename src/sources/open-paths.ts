import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Frame } from '../core/frame.js';
import { openFiles } from './files/frame.js';
import { localPathOf } from './files/path-forms.js';
import { holdStream, openFrame, type Path } from './open.js';
import type { OpenRequest } from './request.js';

export async function openPaths(written: readonly Path[], request: OpenRequest): Promise<Frame> {
  const paths = written.map((path) => localPathOf(path));
  // A named pipe, such as a shell's <(…), can be read just once.
  const only = paths.length === 1 ? await stat(paths[0]!).catch(() => undefined) : undefined;
  if (!only?.isFIFO()) return openFiles(paths, request);
  const pipe = createReadStream(paths[0]!);
  holdStream(pipe);
  return openFrame(pipe, { ...request, isOptimistic: false });
}
