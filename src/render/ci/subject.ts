// What both formats for CI are made from: a report, or the reports of a pipeline's gates.
import * as z from 'zod';
import { parseOptions } from '../../api/options.js';
import type { PipelineRun } from '../../api/pipeline/run-result.js';
import { FugatoError } from '../../core/errors.js';
import { entry } from '../../core/memo.js';
import type { Findings, Result, RunInfo } from '../../core/report.js';
import { isRecord } from '../../core/values/given.js';

/** A report, also as JSON or a store gives it back. */
export type PlainReport = Findings & { readonly run: RunInfo };
export type Subject = PlainReport | PipelineRun;

const options = z.strictObject({ title: z.string().optional() });

export const isPipelineRun = (subject: Subject): subject is PipelineRun => 'gates' in subject;

/** Checks the arguments, and gives the title. */
export function titleOf(caller: string, subject: Subject, given: unknown): string | undefined {
  const parts = subject as Partial<PlainReport & PipelineRun> | undefined;
  if (!Array.isArray(parts?.results ?? parts?.gates) || !isRecord(parts?.run ?? parts))
    throw new FugatoError('INVALID_OPTION', `${caller} takes a report or a pipeline's run. Is an await missing?`);
  return parseOptions(options, given).title ?? parts?.name ?? undefined;
}

/** The results of each check, over all partitions. */
export function byCheck(results: readonly Result[]): Result[][] {
  const groups = new Map<string, Result[]>();
  for (const result of results) {
    const { name, column, severity, partition } = result;
    entry(groups, JSON.stringify([name, column, severity, partition === null]), () => []).push(result);
  }
  return [...groups.values()];
}

/** A failed statistic comes before any count of rows. */
export const worstFirst = (a: Result, b: Result): number => (b.failed ?? Infinity) - (a.failed ?? Infinity) || 0;
