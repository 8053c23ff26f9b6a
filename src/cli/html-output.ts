// What --html writes.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { PipelineRun } from '../api/pipeline/run-result.js';
import type { Recorded } from '../api/recording.js';
import { FugatoError } from '../core/errors.js';
import type { Report } from '../core/report.js';
import { writeMarker } from '../history/marker.js';
import { toHtml } from '../render/to-html.js';
import { writeOut } from './output.js';

export function writePage(path: string, report: Report, title: string): Promise<void> {
  return writeOut(path, toHtml(report, { title }));
}

/** One page for each gate that ran. Only the pipeline knows its inputs, so nothing but a page is replaced. */
export async function writeGatePages(folder: string, { gates }: PipelineRun, title: string): Promise<void> {
  for (const [i, { name, report }] of gates.entries()) {
    const path = join(folder, `${i + 1}-${name.replace(/[^\p{L}\p{N}_]+/gu, '-').slice(0, 50)}.html`);
    if (!/^(<!doctype html|$)/i.test(await readFile(path, 'utf8').catch(() => '')))
      throw new FugatoError('UNWRITABLE_OUTPUT', `${path} is there already, and is no page. Name another folder.`);
    await writePage(path, report, `${title}: ${name}`);
  }
}

/** Pages are outputs too, so the marker waits for them. */
export async function markComplete(marker: string | undefined, success: boolean, { saved }: Recorded): Promise<void> {
  if (marker !== undefined && success && saved !== false) await writeMarker(marker);
}
