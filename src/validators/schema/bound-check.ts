import { schemaError } from '../../core/errors.js';
import { bind } from '../../core/expressions/bind.js';
import { ITEM, mapExpr, refKey, refsOf, type Expr, type Ref } from '../../core/expressions/expr.js';
import { parseTerm } from '../../core/expressions/parse-term.js';
import { asBoolean } from '../../core/expressions/signature.js';
import type { Operand, Path } from '../../core/expressions/term.js';
import { isPresent, onlyWhere } from '../../core/expressions/unify.js';
import type { Shown } from '../../core/plan.js';
import type { Severity } from '../../core/report.js';
import { aValueOf, BOOLEAN, type Field } from '../../core/values/data-type.js';
import type { OtherFrame } from '../arguments.js';
import { fn, type CheckContext, type Gathered, type Gathering, type Lowered, type Reference } from '../definition.js';
import { columnSite, resolveSite, valueAt, type Site } from './names.js';
import { at } from './place.js';
import type { WrittenCheck } from './written-check.js';

/** A check with its types known, its `where` folded in, and all that its result needs. */
export interface BoundCheck {
  readonly name: string;
  readonly column: string | null;
  readonly severity: Severity;
  readonly mostly?: number;
  readonly message?: string;
  /** The result's `rule`. */
  readonly rule: string;
  readonly noun: 'value' | 'row';
  /** The columns without which it is skipped. */
  readonly needs: readonly string[];
  readonly shown: readonly Shown[];
  readonly body: Lowered;
}

export interface Surroundings {
  readonly fields: ReadonlyMap<string, Field>;
  /** Those that the base schema declares. */
  readonly declared: readonly Field[];
  allColumns(): readonly Field[];
}

class Context implements CheckContext {
  /** The places that the check has named, in order. */
  readonly named = new Map<string, Site>();

  constructor(
    readonly place: Site | undefined,
    private readonly surroundings: Surroundings,
  ) {}

  get value(): Expr {
    if (this.place === undefined) throw schemaError('this check belongs on a column.');
    return valueAt(this.place);
  }

  allColumns(): Shown[] {
    return this.surroundings.allColumns().map(columnSite);
  }

  declaredColumns(): Shown[] {
    return this.surroundings.declared.map(columnSite);
  }

  column(name: string): Expr {
    // A list of columns has no syntax of its own, so a name that is not a column is tried as a path into one.
    const nested = !this.surroundings.fields.has(name) && name.includes('.');
    return this.resolve(nested ? (name.split('.') as unknown as Path) : [name]);
  }

  bind(expression: Operand): Expr {
    return bind(typeof expression === 'string' ? parseTerm(expression) : expression, (path) => this.resolve(path));
  }

  elsewhere({ frame, column, where }: OtherFrame, aggregates: readonly Gathering[]): Reference {
    const own = this.place?.ref.column;
    if (column !== undefined && own === undefined)
      throw schemaError('only a check on a column takes another `column`.');
    const rename = (name: string): string => (name === own ? (column ?? name) : name);
    const condition =
      where === undefined ? undefined : asBoolean(new Context(this.place, this.surroundings).bind(where));
    const filtered = aggregates.map((aggregate) => filterAggregate(aggregate, condition));
    const names = new Set(
      filtered.flatMap(({ exprs }) => exprs.flatMap((expr) => refsOf(expr).map((ref) => ref.column))),
    );
    const renamed = (expr: Expr): Expr =>
      mapExpr(expr, (node) =>
        'ref' in node ? { ...node, ref: { ...node.ref, column: rename(node.ref.column) } } : node,
      );
    return {
      frame,
      fields: [...names].map((name) => ({ ...this.surroundings.fields.get(name)!, name: rename(name) })),
      aggregates: filtered.map((aggregate) => ({ ...aggregate, exprs: aggregate.exprs.map(renamed) })),
    };
  }

  private resolve(path: Path): Expr {
    const site = resolveSite(path, this.place, this.surroundings.fields);
    this.named.set(site.label, site);
    return valueAt(site);
  }
}

/** The lists whose items the expressions reach into, the innermost first. */
function listsOf(exprs: readonly Expr[]): Ref[] {
  const lists = exprs
    .flatMap((expr) => refsOf(expr))
    .flatMap(({ column, steps }) =>
      steps.flatMap((step, i) => (step === ITEM ? [{ column, steps: steps.slice(0, i) }] : [])),
    );
  return [...new Map(lists.map((list) => [refKey(list), list])).values()].sort(
    (a, b) => b.steps.length - a.steps.length,
  );
}

function filterTest(test: Expr, where: Expr | undefined): Expr {
  const filtered = onlyWhere(where, test);
  return listsOf([filtered]).reduce(
    (inner, ref): Expr => ({ kind: 'every', type: BOOLEAN, ref, args: [inner] }),
    filtered,
  );
}

function filterExprs([first, ...rest]: readonly Expr[], where: Expr | undefined): Expr[] {
  const exprs = [onlyWhere(where, first!), ...rest];
  if (listsOf(exprs).length > 0) throw schemaError("this check compares rows, so it cannot be put on a list's items.");
  return exprs;
}

function filterAggregate(aggregate: Gathering, where: Expr | undefined): Gathering {
  return { ...aggregate, exprs: filterExprs(aggregate.exprs, where) };
}

function filter(body: Lowered, where: Expr | undefined): Lowered {
  if (body.kind === 'header') return body;
  if (body.kind === 'row') {
    const { kind, exprs } = body.rule;
    return {
      ...body,
      rule: { ...body.rule, exprs: kind === 'test' ? [filterTest(exprs[0]!, where)] : filterExprs(exprs, where) },
    };
  }
  const aggregates = body.aggregates.map((aggregate) => filterAggregate(aggregate, where));
  // The definition asks for states by the aggregates that it wrote, which had no filter.
  const translate = (gathered: Gathered): Gathered => ({
    ...gathered,
    malformed: where === undefined ? gathered.malformed : 0,
    get: (aggregate) => gathered.get(aggregates[body.aggregates.indexOf(aggregate)] as typeof aggregate),
  });
  if (body.kind === 'measure')
    return { ...body, aggregates, judge: (gathered: Gathered) => body.judge(translate(gathered)) };
  return {
    ...body,
    aggregates,
    test: (gathered: Gathered) => {
      const test = body.test(translate(gathered));
      return test instanceof Promise ? test.then((ready) => filterTest(ready, where)) : filterTest(test, where);
    },
  };
}

function checkApplies({ definition }: WrittenCheck, site: Site | undefined): void {
  const { name, on, types } = definition;
  if (site === undefined && on === 'column') throw schemaError(`${name} belongs in the checks of a column.`);
  if (site !== undefined && on === 'table') throw schemaError(`${name} belongs in the checks of the table.`);
  if (site !== undefined && types !== undefined && !types.includes(site.field.type.kind)) {
    throw schemaError(
      `${name} is for columns of type ${types.join(', ')}, and "${site.label}" is ${aValueOf(site.field.type)}.`,
    );
  }
}

/** Joins a lowered check to its options. `named` are the places that it reads besides its own. */
export function finishCheck(
  lowered: Lowered,
  options: WrittenCheck['options'] & { readonly name: string },
  site: Site | undefined,
  named: readonly Shown[] = [],
  where?: Expr,
): BoundCheck {
  const { name, severity = 'error', mostly, message } = options;
  const inStruct = site?.parent?.field.type.kind === 'struct' ? isPresent(valueAt(site.parent)) : undefined;
  const body = filter(lowered, where && inStruct ? fn('and', inStruct, where) : (where ?? inStruct));
  const shown = (body.kind === 'row' && body.shown) || (site === undefined ? named : [site]);
  const columns = [...named.map(({ ref }) => ref), ...(site ? [site.ref] : []), ...(where ? refsOf(where) : [])];
  const share = mostly === undefined ? '' : ` (at least ${Number((mostly * 100).toPrecision(12))}% of them)`;
  return {
    name,
    column: site?.label ?? null,
    severity,
    mostly,
    message,
    rule: `must ${body.must}${options.where === undefined ? '' : ` where ${options.where}`}${share}`,
    noun: site === undefined || site.ref.steps.includes(ITEM) ? 'row' : 'value',
    needs: [...new Set(columns.map((ref) => ref.column))],
    shown,
    body,
  };
}

export function bindCheck(written: WrittenCheck, site: Site | undefined, surroundings: Surroundings): BoundCheck {
  const { definition, argument, options } = written;
  checkApplies(written, site);
  const context = new Context(site, surroundings);
  const lowered = definition.lower(argument, context);
  const named = [...context.named.values()];
  if (options.mostly !== undefined && (lowered.kind === 'measure' || lowered.kind === 'header')) {
    throw schemaError(
      `mostly is a share of rows, and ${definition.name} does not judge rows. Loosen its bounds instead.`,
    );
  }
  if (options.where !== undefined && lowered.kind === 'header') throw schemaError(`${definition.name} takes no where.`);
  const where = options.where === undefined ? undefined : at(['where'], () => asBoolean(context.bind(options.where!)));
  return finishCheck(lowered, { ...options, name: options.name ?? definition.name }, site, named, where);
}
