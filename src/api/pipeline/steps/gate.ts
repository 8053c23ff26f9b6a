import { columnNamed, namesOf, pipelineError, type Header } from '../../../core/header.js';
import type { Report, Result } from '../../../core/report.js';
import type { Held, Workspace } from '../../../engines/relational/workspace.js';
import { LentFrame } from '../../../sources/frame-source.js';
import type { Sink } from '../../../core/sink.js';
import { planFor, type Outcome } from '../../../validators/passes.js';
import { framesNeeded } from '../../../validators/references.js';
import { shapeOf } from '../../give-back.js';
import { expectedCounts } from '../../../validation/routing.js';
import { columnsOf } from '../../split/split.js';
import { settled } from '../../transform/schema-columns.js';
import { Validation } from '../../validation.js';
import type { Binding, BoundStep, Product } from '../bound-step.js';
import { subjectOf, type NodeOf } from '../node.js';
import type { OnFailure } from '../options.js';
import type { PlannedOutput } from '../outputs.js';
import type { GateResult } from '../run-result.js';
import { sortOnCluster, type Ruling } from './gate-cluster.js';
import { gateColumns, type GateColumns } from './gate-columns.js';
import { sortRows } from './gate-rows.js';

const SUMMARIES: Readonly<Record<OnFailure, string>> = {
  stop: 'stops the run if it fails',
  warn: 'warns if it fails',
  quarantine: 'holds back invalid rows',
  withhold: 'holds back failed partitions',
};

/** A gate closes when holding rows back cannot mend the failure, or would leave nothing to publish. */
function outcomeOf(report: Report, onFailure: OnFailure, validRowCount: number): GateResult['outcome'] {
  if (onFailure === 'warn' || onFailure === 'stop')
    return report.success ? 'passed' : onFailure === 'warn' ? 'warned' : 'stopped';
  if (report.success && validRowCount === report.rowCount) return 'passed';
  const isMended = ({ severity, failed, partition }: Result): boolean =>
    severity === 'warning' || failed !== undefined || (onFailure === 'withhold' && partition !== null);
  if (validRowCount === 0 || !report.failures.every(isMended)) return 'stopped';
  return onFailure === 'withhold' ? 'withheld' : 'quarantined';
}

function checkFrames({ schema, frames, stepFrames }: NodeOf<'validate'>, [input, ...others]: readonly Header[]): void {
  const columns = namesOf(input!);
  for (const [name, fields] of framesNeeded(planFor(schema.compiled.rulebookFor(columns), columns))) {
    const other = others[stepFrames.indexOf(name)];
    if (other) for (const field of fields) columnNamed(other, field.name, `The schema, of the frame "${name}",`);
    else if (!Object.hasOwn(frames, name))
      throw pipelineError(`The schema needs the frame "${name}". Pass it as { frames: { ${name}: … } }.`);
  }
}

interface Passage {
  readonly columns: GateColumns;
  readonly output?: PlannedOutput;
  readonly given: Product;
  readonly validation: Validation;
}

function rulingOn(outcome: Outcome, onFailure: OnFailure, { columns, given, validation }: Passage): Ruling {
  const withholds = onFailure === 'withhold';
  const [validRowCount, invalidRowCount] = expectedCounts(outcome, withholds);
  const verdict = outcomeOf(validation.report(outcome), onFailure, validRowCount);
  const isWhole = onFailure === 'stop' || onFailure === 'warn';
  const passes = verdict === 'stopped' ? 'none' : isWhole ? 'all' : 'valid';
  const staysAsItIs =
    passes !== 'none' && given.source === undefined && columns.changesNothing && invalidRowCount === 0;
  return {
    outcome,
    verdict,
    passes,
    withholds,
    validRowCount,
    invalidRowCount,
    unchanged: staysAsItIs ? given.held : undefined,
  };
}

async function sortHere(
  ruling: Ruling,
  sink: Sink | undefined,
  { columns, validation }: Passage,
  workspace: () => Promise<Workspace>,
): Promise<Held | undefined> {
  const { outcome, passes, withholds, invalidRowCount } = ruling;
  const quarantine = await sink?.open(
    columnsOf(validation, outcome.states.malformed.count > 0)[1],
    shapeOf(validation),
  );
  const blocks = sortRows(validation, outcome, columns, { passes, withholds, quarantine });
  let held = ruling.unchanged;
  if (passes !== 'none') held ??= await (await workspace()).receive(blocks, columns.header.map(settled));
  else if (quarantine && invalidRowCount > 0) await blocks.next();
  await quarantine?.finish();
  return held;
}

async function pass(
  { onFailure }: NodeOf<'validate'>,
  { name, scope, outputs }: Binding,
  passage: Passage,
): Promise<Product> {
  const { columns, output, validation } = passage;
  const sink = output && (await outputs.open(output));
  const rule = (outcome: Outcome): Ruling => rulingOn(outcome, onFailure, passage);
  const gates = scope.engine.open && (await scope.workspace()).gates;
  const holdsBack = onFailure === 'quarantine' || onFailure === 'withhold';
  let sorted = gates?.reaches(validation.frame)
    ? await sortOnCluster(gates, validation, columns, { sink, holdsBack, rule })
    : undefined;
  const why = sorted;
  if (typeof sorted !== 'object') {
    const ruling = rule(await validation.run());
    if (typeof why === 'string' && ruling.unchanged === undefined)
      scope.note(`Step "${name}": The rows were sorted in the calling thread, since ${why}.`);
    sorted = [ruling, await sortHere(ruling, sink, passage, () => scope.workspace())];
  }
  const [{ outcome, verdict, invalidRowCount }, held] = sorted;
  if (sink) outputs.finished(output, sink, invalidRowCount);
  const report = validation.report(outcome);
  return { held, gate: { name, outcome: verdict, heldRowCount: report.rowCount - (held?.rowCount ?? 0), report } };
}

export async function bindGate(node: NodeOf<'validate'>, binding: Binding): Promise<BoundStep> {
  const { schema, onFailure, quarantine, ifExists, stepFrames } = node;
  const { name, inputs, scope, outputs, sourceHeader } = binding;
  const columns = gateColumns(schema, sourceHeader ?? inputs[0]!, sourceHeader !== undefined);
  checkFrames(node, inputs);
  const output = quarantine === undefined ? undefined : await outputs.plan(name, 'quarantine', quarantine, ifExists);
  return {
    header: columns.header.map(settled),
    summary: `${schema.name === undefined ? '' : `${schema.name}, which `}${SUMMARIES[onFailure]}`,
    details: [
      `It runs on the ${scope.engine.name} engine.`,
      ...(output ? [`Its quarantine is ${output.target.label}.`] : []),
    ],
    quarantine: output?.target.label,
    async run([given, ...others]) {
      const lend = async ({ source, held }: Product, label: string): Promise<LentFrame> =>
        new LentFrame(source ?? (await held!.frame(label)));
      const lent = await Promise.all(
        stepFrames.map(async (own, i) => [own, await lend(others[i]!, `The frame "${own}"`)] as const),
      );
      const options = { ...scope.validateOptions, frames: { ...node.frames, ...Object.fromEntries(lent) } };
      const record = scope.recording && { recording: scope.recording, subject: subjectOf(name, node) };
      const validation = new Validation(schema.compiled, options, { allColumns: true, trace: true, record });
      return validation.using(await lend(given!, `The input of "${name}"`), () =>
        pass(node, binding, { columns, output, given: given!, validation }),
      );
    },
  };
}
