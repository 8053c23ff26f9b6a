import * as z from 'zod';
import { parseOptions } from '../../../api/options.js';
import { FugatoError } from '../../../core/errors.js';
import type { Findings, RunInfo } from '../../../core/report.js';
import { printable } from '../../terminal.js';
import { html, type Markup } from '../shell/markup.js';
import { page, type PageLink } from '../shell/page.js';
import { pack } from './packed.js';
import { summary } from './summary.js';

export interface HtmlOptions {
  /** What was validated. */
  readonly title?: string;
  /** Links to other pages, for the bar at the top. */
  readonly links?: readonly PageLink[];
}

type Shown = Findings & { readonly version: number; readonly run: RunInfo };

function checkArguments(report: unknown, options: unknown): void {
  const links = z.array(z.strictObject({ text: z.string(), href: z.string() }));
  parseOptions(z.strictObject({ title: z.string().optional(), links: links.optional() }), options);
  const result = z.object({ name: z.string(), rule: z.string(), message: z.string(), samples: z.array(z.unknown()) });
  const { error } = z
    .object({
      version: z.literal(1),
      success: z.boolean(),
      rowCount: z.number(),
      failedRowCount: z.number(),
      results: z.array(result),
      partitions: z.array(z.object({ key: z.object({}) })),
      run: z.object({ engine: z.string(), notes: z.array(z.string()) }),
    })
    .safeParse(report);
  if (error === undefined) return;
  const { path, message } = error.issues[0]!;
  throw new FugatoError(
    'INVALID_OPTION',
    `toHtml takes what validate resolves to, its parsed JSON, or the .report of a stored run. ${['report', ...path].join('.')}: ${message}.`,
  );
}

/** The script fills these sections. */
function explorer(): Markup {
  return html`<noscript
      ><p class="card">
        The results need JavaScript, which is off here. Save this file and open it in a browser.
      </p></noscript
    >
    <div id="explorer" hidden>
      <div class="tools on-screen" role="search">
        <input type="search" id="search" aria-label="Search" placeholder="Search keys, columns and checks" />
        <select id="sort" aria-label="Sort">
          <option value="count">Most failing rows</option>
          <option value="share">Highest failing share</option>
          <option value="name">By name</option>
        </select>
        <label><input type="checkbox" id="failures-only" /> Failures only</label>
        <button type="button" id="download">Download CSV</button>
        <span id="matches" class="for-readers" role="status"></span>
      </div>
      <div class="views">
        <section class="card" id="map" aria-label="Heat map"></section>
        <section class="card" id="failures" aria-label="Failures"></section>
        <section class="card" id="columns" aria-label="Checks of the whole table"></section>
      </div>
      <section class="card" id="detail" aria-label="Selected result" tabindex="0"></section>
    </div>`;
}

/**
 * A report as one HTML document that works offline. It also takes a report that was parsed from JSON, or a stored
 * run's. Validate with `distributions` to have charts in it.
 *
 * @example
 * const report = await Prices.validate('prices.csv', { distributions: true });
 * await writeFile('report.html', fg.toHtml(report, { title: 'Prices' }));
 */
export function toHtml(report: Shown, options: HtmlOptions = {}): string {
  checkArguments(report, options);
  const { title = 'Validation report', links } = options;
  const notes = [...report.run.notes, ...(report.run.problems ?? [])].map((note) => html`<li>${printable(note)}</li>`);
  return page({
    title: `${report.success ? 'Passed' : 'Failed'}: ${title}`,
    kind: 'report',
    links,
    data: pack(report),
    body: [
      summary(report, title),
      explorer(),
      notes.length > 0 &&
        html`<section class="card notes">
          <h2>Notes</h2>
          <ul>
            ${notes}
          </ul>
        </section>`,
    ],
  });
}
