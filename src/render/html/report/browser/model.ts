// The packed report, linked up for the views.
import { pageData } from '../../shell/browser/dom.js';
import type { Packed, PackedCheck, Particulars } from '../packed.js';
import { STATES, type State } from '../states.js';

export interface Check extends PackedCheck {
  readonly results: Result[];
}

export interface Partition {
  /** -1 for the whole table. */
  readonly index: number;
  readonly label: string;
  readonly rowCount: number;
  readonly failedRowCount: number;
  readonly success: boolean;
  readonly results: Result[];
}

export interface Result extends Particulars {
  readonly index: number;
  readonly check: Check;
  readonly partition: Partition;
  readonly state: State;
  readonly rule: string;
  readonly message: string;
  readonly evaluated: number | null;
  readonly failed: number | null;
}

/** A result as one partition sees it. A check of the whole table has a cell in each partition that it was counted in. */
export interface Cell {
  readonly result: Result;
  readonly partition: Partition;
  readonly state: State;
  readonly failed: number | null;
  readonly outOf: number | null;
}

const packed = pageData<Packed>();

export const wholeTable: Partition = { ...packed, index: -1, label: 'Whole table', results: [] };
export const checks = packed.checks.map((check): Check => ({ ...check, results: [] }));
export const partitions = packed.partitions.map(([label, rowCount, failedRowCount, success], index): Partition => ({
  index,
  label,
  rowCount,
  failedRowCount,
  success: success === 1,
  results: [],
}));
export const results = packed.results.map(
  ([check, partition, state, rule, message, evaluated, failed, particulars], index) => {
    const result: Result = {
      index,
      check: checks[check]!,
      partition: partitions[partition] ?? wholeTable,
      state: STATES[state]!,
      rule: packed.texts[rule]!,
      message: packed.texts[message]!,
      evaluated,
      failed,
      ...particulars,
    };
    result.check.results.push(result);
    result.partition.results.push(result);
    return result;
  },
);

export const isFailure = ({ state }: { readonly state: State }): boolean => state === 'fail' || state === 'warn';

export function ownCell(result: Result): Cell {
  return { result, partition: result.partition, state: result.state, failed: result.failed, outOf: result.evaluated };
}

export function cellAt(partition: Partition, check: Check): Cell | undefined {
  const result = check.whole ? check.results[0] : partition.results.find((one) => one.check === check);
  if (result === undefined || result.partition === partition) return result && ownCell(result);
  const failed = result.failed === 0 ? 0 : result.failedByPartition?.[partition.index];
  if (failed === undefined) return undefined;
  return { result, partition, state: failed > 0 ? result.state : 'pass', failed, outOf: partition.rowCount };
}

export function linkTo({ result, partition }: Cell): string {
  return `#result=${result.index}${partition === result.partition ? '' : `&partition=${partition.index}`}`;
}

/** Orders the worst first. A failed statistic is about all its rows, so it comes before any count of them. */
export function bySeverity(a: Pick<Cell, 'state' | 'failed'>, b: Pick<Cell, 'state' | 'failed'>): number {
  return STATES.indexOf(a.state) - STATES.indexOf(b.state) || (b.failed ?? Infinity) - (a.failed ?? Infinity) || 0;
}

/** The cell that a fragment names. A partition alone names its worst. */
export function cellOf(fragment: string): Cell | undefined {
  const named = new URLSearchParams(fragment.slice(1));
  const [result, partition] = [
    results[parseInt(named.get('result') ?? '')],
    partitions[parseInt(named.get('partition') ?? '')],
  ];
  if (result !== undefined) return (partition && cellAt(partition, result.check)) ?? ownCell(result);
  if (partition === undefined) return undefined;
  const cells = checks.flatMap((check) => cellAt(partition, check) ?? []);
  // With no counts by partition, only the whole table's results can tell why it failed.
  const explained = partition.success || cells.some(({ state }) => state === 'fail');
  return (explained ? cells : wholeTable.results.map(ownCell)).sort(bySeverity)[0];
}
