// Steps that differ only in their constants become one step with a table of constants, so cost follows rows, not keys.
import { argsOf, exprKey, literalKey, mapExpr, type Expr, type Literal } from '../core/expressions/expr.js';
import { onlyWhere } from '../core/expressions/unify.js';
import { entry } from '../core/memo.js';
import type { Aggregate, Rule } from '../core/plan.js';
import { BOOLEAN } from '../core/values/data-type.js';

type Step = Rule | Aggregate;

interface Fold<S extends Step> {
  readonly index: number;
  readonly template: S;
  /** The constants of each slot that has this step. */
  readonly constants: (readonly Literal[] | undefined)[];
}

/** A null is part of a step's shape, since it is how `where` and its like are spelt. */
const isHole = (expr: Expr): expr is Expr & { kind: 'literal' } => expr.kind === 'literal' && expr.value !== null;

function constantsOf(expr: Expr, found: Literal[]): Literal[] {
  if (isHole(expr)) found.push(expr.value);
  for (const arg of argsOf(expr)) constantsOf(arg, found);
  return found;
}

function shapeOf(step: Step): string {
  const exprs = step.exprs.map((expr) => exprKey(expr, (value) => (value === null ? 'null' : '?')));
  const own =
    'shown' in step
      ? [step.invalidates, 'order' in step && step.order, step.shown.map(({ label }) => label)]
      : ['q' in step && step.q];
  return JSON.stringify([step.kind, step.scope, own]) + exprs.join();
}

const sameLiteral = (a: Literal, b: Literal): boolean =>
  a === b || (typeof a === 'object' && literalKey(a) === literalKey(b));

/** Gathers the rules, or the aggregates, of a plan. Equal steps are shared. */
export class Folder<S extends Step> {
  private readonly folds: Fold<S>[] = [];
  private readonly byShape = new Map<string, Fold<S>[]>();
  private readonly analysed = new Map<S, [shape: string, constants: Literal[]]>();

  /** Gives the step's position in the plan. A step of the whole frame has slot 0. */
  add(step: S, slot: number): number {
    const [shape, constants] = entry(this.analysed, step, () => [
      shapeOf(step),
      step.exprs.reduce<Literal[]>((found, expr) => constantsOf(expr, found), []),
    ]);
    const candidates = entry(this.byShape, shape, () => []);
    let fold = candidates.find(
      (one) => one.constants[slot]?.every((value, i) => sameLiteral(value, constants[i]!)) ?? true,
    );
    if (fold === undefined) {
      fold = { index: this.folds.length, template: step, constants: [] };
      this.folds.push(fold);
      candidates.push(fold);
    }
    fold.constants[slot] = constants;
    return fold.index;
  }

  /** The folded steps. Their tables are appended to `params`. */
  finish(slots: number, params: (readonly Literal[])[]): S[] {
    const masks = new Map<string, number>();
    return this.folds.map(({ template, constants }) => {
      if (template.scope === 'frame') return template;
      const bySlot = Array.from({ length: slots }, (_, slot) => constants[slot]);
      const first = bySlot.find((own) => own !== undefined)!;
      let hole = 0;
      const fill = (node: Expr): Expr => {
        if (!isHole(node)) return node;
        const i = hole++;
        // Slots that lack the step borrow another's constants, so that a table holds one type and no gaps.
        const table = bySlot.map((own) => (own ?? first)[i]!);
        if (table.every((value) => sameLiteral(value, node.value))) return node;
        return { kind: 'param', type: node.type, index: params.push(table) - 1 };
      };
      const exprs = template.exprs.map((expr) => mapExpr(expr, fill));
      if (bySlot.includes(undefined)) {
        const mask = bySlot.map((own) => own !== undefined);
        const index = entry(masks, mask.map(Number).join(''), () => params.push(mask) - 1);
        exprs[0] = onlyWhere({ kind: 'param', type: BOOLEAN, index }, exprs[0]!);
      }
      return { ...template, exprs };
    });
  }
}
