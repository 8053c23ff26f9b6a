import { columnNamed, namesOf, pipelineError, type Header } from '../../../core/header.js';
import type { Report, Result } from '../../../core/report.js';
import { LentFrame } from '../../../sources/frame-source.js';
import { planFor } from '../../../validators/passes.js';
import { framesNeeded } from '../../../validators/references.js';
import { shapeOf } from '../../give-back.js';
import { expectedCounts } from '../../sorting.js';
import { columnsOf } from '../../split.js';
import { settled } from '../../transform/schema-columns.js';
import { Validation } from '../../validation.js';
import type { Binding, BoundStep, Product } from '../bound-step.js';
import { subjectOf, type NodeOf } from '../node.js';
import type { OnFailure } from '../options.js';
import type { PlannedOutput } from '../outputs.js';
import type { GateResult } from '../run-result.js';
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
    return report.success ? 'passed' : onFailure === 'warn' ? 'warned' : 'closed';
  if (report.success && validRowCount === report.rowCount) return 'passed';
  const isMended = ({ severity, failed, partition }: Result): boolean =>
    severity === 'warning' || failed !== undefined || (onFailure === 'withhold' && partition !== null);
  if (validRowCount === 0 || !report.failures.every(isMended)) return 'closed';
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

async function pass(
  { onFailure }: NodeOf<'validate'>,
  { name, scope, outputs }: Binding,
  {
    columns,
    output,
    given,
    validation,
  }: { columns: GateColumns; output?: PlannedOutput; given: Product; validation: Validation },
): Promise<Product> {
  const outcome = await validation.run();
  const withholds = onFailure === 'withhold';
  const [validRowCount, invalidRowCount] = expectedCounts(outcome, withholds);
  const verdict = outcomeOf(validation.report(outcome), onFailure, validRowCount);
  const sink = output && (await outputs.open(output));
  const quarantine = await sink?.open(
    columnsOf(validation, outcome.states.malformed.count > 0)[1],
    shapeOf(validation),
  );
  const isWhole = onFailure === 'stop' || onFailure === 'warn';
  const staysAsItIs = given.source === undefined && columns.changesNothing && invalidRowCount === 0;
  const passes = verdict === 'closed' ? 'none' : isWhole ? 'all' : 'valid';
  const blocks = sortRows(validation, outcome, columns, { passes, withholds, quarantine });
  let held = passes !== 'none' && staysAsItIs ? given.held : undefined;
  if (passes !== 'none') held ??= await (await scope.workspace()).receive(blocks, columns.header.map(settled));
  else if (quarantine && invalidRowCount > 0) await blocks.next();
  await quarantine?.finish();
  if (sink) outputs.finished(output, sink, invalidRowCount);
  const report = validation.report(outcome);
  return { held, gate: { name, outcome: verdict, heldRowCount: report.rowCount - (held?.rowCount ?? 0), report } };
}

export async function bindGate(node: NodeOf<'validate'>, binding: Binding): Promise<BoundStep> {
  const { schema, onFailure, quarantine, ifExists, stepFrames } = node;
  const { name, inputs, scope, outputs, guessed } = binding;
  const input = inputs[0]!.map((field) => (guessed.includes(field.name) ? { ...field, guessed: true } : field));
  const columns = gateColumns(schema, input, node.inputs[0]!.kind === 'load');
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
