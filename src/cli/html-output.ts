// What --html writes. A page appears whole or not at all, and never in place of an input.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { PipelineRun } from '../api/pipeline/run-result.js';
import type { Recorded } from '../api/recording.js';
import { FugatoError } from '../core/errors.js';
import type { Report } from '../core/report.js';
import { writeMarker } from '../history/marker.js';
import { toHtml } from '../render/html/report/to-html.js';
import { findFiles } from '../sources/files/paths.js';
import { Destination, refuseOverwrites } from '../sources/output/destination.js';
import { pathInUrl, percentDecoded } from '../sources/url.js';

type Paths = readonly (string | undefined)[];

/** Finds a place that cannot be written before the work, and not after it. */
export async function checkPlace(path: string, inputs: Paths, outputs: Paths): Promise<void> {
  if (path === '' || path === '-' || /^\w{2,}:\/\//.test(path))
    throw new FugatoError('INVALID_OPTION', `--html takes a path on this machine, and not "${path}".`);
  const files: string[] = [];
  for (const written of inputs.filter((one) => one !== undefined)) {
    // A cluster's URL may name a host, and still be a file of this machine.
    const input = /^file:\/\//i.test(written) ? pathInUrl(percentDecoded(written)) : written;
    // An input that cannot be found is reported when it is read.
    const found = await findFiles([input], new Set(), []).catch(() => []);
    files.push(input === '-' ? '/dev/stdin' : input);
    for (const one of found) files.push(one.path);
  }
  await refuseOverwrites([...outputs.filter((one) => one !== undefined), path], files);
  await (await Destination.open(path)).discard();
}

export async function writePage(path: string, report: Report, title: string): Promise<void> {
  const destination = await Destination.open(path);
  try {
    await destination.write(Buffer.from(toHtml(report, { title })));
    await destination.seal();
    await destination.publish();
  } finally {
    await destination.discard();
  }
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
