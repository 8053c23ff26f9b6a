import { FugatoError } from '../core/errors.js';
import type { Data } from '../sources/open.js';
import type { SchemaLike } from './builder/cases.js';
import type { ValidateOptions } from './options.js';
import { Schema } from './schema.js';

type Inputs = SchemaLike | readonly (SchemaLike | null)[] | undefined;
type RowsOf<S> = S extends SchemaLike<infer Row> ? Row[] : never;
type AsList<I> = I extends readonly unknown[] ? I : I extends SchemaLike ? [I] : [];
/** What the function is given, and what its caller may pass. */
type Checked<I> = { -readonly [N in keyof I]: I[N] extends SchemaLike ? RowsOf<I[N]> : unknown };
type Unchecked<I> = { -readonly [N in keyof I]: I[N] extends SchemaLike ? Data : unknown };
type Returned<O, R> = O extends SchemaLike ? RowsOf<O> : R;

/**
 * Wraps a function so that the tables that go in and come out are asserted. `input` is the schema of the first argument,
 * or a list by position, with null for an argument that is not a table. Bad data throws a `ValidationError`.
 *
 * @example
 * const reprice = fg.guard({ input: Order, output: Prices }, (orders, markup: number) =>
 *   orders.map((order) => ({ ...order, price: order.cost * markup })),
 * );
 */
export function guard<
  const I extends Inputs = undefined,
  O extends SchemaLike | undefined = undefined,
  Rest extends unknown[] = [],
  R = unknown,
>(
  schemas: { readonly input?: I; readonly output?: O },
  work: (
    ...args: [...Checked<AsList<I>>, ...Rest]
  ) => O extends SchemaLike ? RowsOf<O> | Promise<RowsOf<O>> : R | Promise<R>,
  options?: ValidateOptions,
): (...args: [...Unchecked<AsList<I>>, ...Rest]) => Promise<Returned<O, R>> {
  const [inputs, output] = [[schemas.input ?? []].flat() as (Schema | null)[], schemas.output as Schema | undefined];
  if (
    typeof work !== 'function' ||
    ![...inputs, output].every((schema) => schema === null || schema === undefined || schema instanceof Schema)
  ) {
    throw new FugatoError('INVALID_OPTION', 'guard takes { input, output } schemas, and then a function.');
  }
  const assert = (schema: Schema | null | undefined, data: unknown, what: string): unknown =>
    schema
      ? schema.assert(data as Data, options).catch((error: unknown) => {
          if (error instanceof FugatoError)
            error.message = `${what} of ${work.name || 'the function'}: ${error.message}`;
          throw error;
        })
      : data;
  return async function (this: unknown, ...args) {
    const checked: unknown[] = [...args];
    for (const [i, schema] of inputs.entries())
      if (schema) checked[i] = await assert(schema, args[i], `Argument ${i + 1}`);
    return (await assert(output, await Reflect.apply(work, this, checked), 'The result')) as Returned<O, R>;
  };
}
