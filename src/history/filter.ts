import * as z from 'zod';
import { FugatoError } from '../core/errors.js';
import type { PartitionKey } from '../core/report.js';
import { isRecord } from '../core/values/given.js';
import { parseTimestamp } from '../core/values/time.js';
import type { Condition } from './backend.js';
import { keyPart } from './tables.js';

export interface HistoryFilter {
  readonly pipeline?: string;
  readonly gate?: string;
  /** Some or all of the columns of a partition key, as in `{ state: 'CA' }`. */
  readonly partition?: PartitionKey;
  readonly partitionId?: string;
  /** Runs whose `time` is this or later. */
  readonly since?: Date | string;
  /** Runs whose `time` is before this. */
  readonly until?: Date | string;
  /** The most answers to give. */
  readonly limit?: number;
}

export const instantOption = z.union([z.date(), z.string()], 'expected a Date or ISO 8601 text');

export const filterOptions = z.strictObject({
  pipeline: z.string().optional(),
  gate: z.string().optional(),
  partition: z.custom<PartitionKey>(isRecord, "expected a key, such as { state: 'CA' }").optional(),
  partitionId: z.string().optional(),
  since: instantOption.optional(),
  until: instantOption.optional(),
  limit: z.int().min(0).optional(),
});

/** Text with no zone is in UTC. */
export function millisOf(instant: Date | string, name: string): number {
  const millis = typeof instant === 'string' ? Math.floor(Number(parseTimestamp(instant)) / 1000) : instant.getTime();
  if (!Number.isNaN(millis)) return millis;
  throw new FugatoError(
    'INVALID_OPTION',
    `${name} is "${String(instant)}". Write it as in 2025-01-31 or 2025-01-31T09:30:00Z.`,
  );
}

export function conditionsOf({ partition = {}, since, until, ...names }: HistoryFilter): Condition[] {
  const where: Condition[] = Object.entries(partition).map((part) => ['keyParts', 'contains', keyPart(...part)]);
  for (const column of ['pipeline', 'gate', 'partitionId'] as const)
    if (names[column] !== undefined) where.push([column, 'eq', names[column]]);
  if (since !== undefined) where.push(['time', 'ge', millisOf(since, 'since')]);
  if (until !== undefined) where.push(['time', 'lt', millisOf(until, 'until')]);
  return where;
}
