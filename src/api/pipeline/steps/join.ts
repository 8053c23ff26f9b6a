import { columnNamed, hintName, hintType, namesOf, pipelineError, type Header } from '../../../core/header.js';
import { isNested, NUMERIC, type Field } from '../../../core/values/data-type.js';
import { joinSql } from '../../../engines/relational/statements.js';
import type { Binding, BoundStep } from '../bound-step.js';
import type { NodeOf } from '../node.js';

/** Where a row may have only the right side's key, the two keys become one column, and so must have one type. */
function checkKeys(left: Field, right: Field, areMerged: boolean): void {
  const [a, b] = [left.type, right.type];
  const areAlike = !areMerged && NUMERIC.includes(a.kind) && NUMERIC.includes(b.kind);
  if ((areAlike || hintType(left) === hintType(right)) && !isNested(a) && a.kind !== 'any') return;
  throw pipelineError(
    `The key ${hintName(left.name)}:${hintType(left)} cannot be joined to ${hintName(right.name)}:${hintType(right)}. ` +
      'Give both the same plain type, as with the columns of load.',
  );
}

export async function bindJoin(
  { on: names, how, suffix }: NodeOf<'join'>,
  { inputs, scope }: Binding,
): Promise<BoundStep> {
  const [left, right] = inputs as [Header, Header];
  const on = names.map(([own, other]) => {
    const [a, b] = [columnNamed(left, own, 'on, for this side,'), columnNamed(right, other, 'on, for the other side,')];
    checkKeys(a, b, how === 'right' || how === 'full');
    return [left.indexOf(a), right.indexOf(b)] as const;
  });
  const added =
    how === 'semi' || how === 'anti' ? [] : [...right.keys()].filter((i) => !on.some(([, key]) => key === i));
  const more = added.map((i) => {
    const field = right[i]!;
    if (!namesOf(left).includes(field.name)) return field;
    if (suffix !== undefined) return { ...field, name: field.name + suffix };
    throw pipelineError(`Both sides have "${field.name}". Add { suffix: '_other' }, or select it away on one side.`);
  });
  const [header, workspace] = [[...left, ...more], await scope.workspace()];
  const keys = names.map(([own, other]) => (own === other ? hintName(own) : `${hintName(own)} = ${hintName(other)}`));
  return {
    header,
    summary: how === 'cross' ? how : `${how}, on ${keys.join(', ')}`,
    details: [`It runs ${workspace.place}.`],
    run: async ([a, b]) => ({
      held: await workspace.hold(joinSql(a!.held!, b!.held!, { how, on, added }, workspace), header),
    }),
  };
}
