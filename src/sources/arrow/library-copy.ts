// A user's table may be of another copy of apache-arrow than ours: its CommonJS build, or another version. A copy's
// readers and writers know a type by `instanceof`, so columns are moved to the copy that will work on them.
import * as arrow from 'apache-arrow';
import { recordBatchesOf, type ArrowData } from './shapes.js';

export interface LibraryCopy {
  readonly Data: typeof arrow.Data;
  readonly Batch: typeof arrow.RecordBatch;
  /** The prototype of its `DataType`. */
  readonly types: object;
}

export const OUR_COPY: LibraryCopy = { Data: arrow.Data, Batch: arrow.RecordBatch, types: arrow.DataType.prototype };

/** From the object itself to its base class. */
function chainOf(object: object): object[] {
  const parent = Object.getPrototypeOf(object) as object;
  return parent === Object.prototype ? [object] : [object, ...chainOf(parent)];
}

export function copyOf(data: ArrowData): LibraryCopy {
  const [batch] = recordBatchesOf(data);
  if (batch === undefined) return OUR_COPY;
  return {
    Data: batch.data.constructor as typeof arrow.Data,
    Batch: batch.constructor as typeof arrow.RecordBatch,
    types: chainOf(batch.data.type).at(-1)!,
  };
}

const isOf = (type: object, { types }: LibraryCopy): boolean => Object.prototype.isPrototypeOf.call(types, type);

/** So that a type that was moved there and back is the user's own again. */
const originals = new WeakMap<arrow.DataType, arrow.DataType>();

export const moveField = (field: arrow.Field, to: LibraryCopy): arrow.Field =>
  isOf(field.type as object, to) ? field : field.clone({ type: moveType(field.type as arrow.DataType, to) });

function moveType(type: arrow.DataType, to: LibraryCopy): arrow.DataType {
  if (isOf(type, to)) return type;
  const original = originals.get(type);
  if (original !== undefined && isOf(original, to)) return original;
  const members: PropertyDescriptorMap = {};
  for (const layer of chainOf(type).slice(0, -1).reverse())
    Object.assign(members, Object.getOwnPropertyDescriptors(layer));
  const set = (name: string, value: unknown): void => void (members[name] = { value, enumerable: true });
  if (arrow.DataType.isDictionary(type)) {
    set('dictionary', moveType(type.dictionary as arrow.DataType, to));
    set('indices', moveType(type.indices as arrow.DataType, to));
  } else if (type.children) {
    const children = (type.children as arrow.Field[]).map((field) => moveField(field, to));
    set('children', children);
  }
  const moved = Object.create(to.types, members) as arrow.DataType;
  originals.set(moved, type);
  return moved;
}

/** The same buffers. A dictionary is left as it is, since it reads itself. */
export function moveData<T extends arrow.Data>(data: T, to: LibraryCopy): T {
  if (data.constructor === to.Data && isOf(data.type as object, to)) return data;
  return new to.Data(
    moveType(data.type as arrow.DataType, to),
    data.offset,
    data.length,
    data.nullCount,
    data.buffers,
    data.children.map((child) => moveData(child, to)),
    data.dictionary,
    data.variadicBuffers,
  ) as T;
}

function withOurDictionaries<T extends arrow.Data>(given: T): T {
  const data = moveData(given, OUR_COPY);
  if (data === given) return data;
  const move = (part: arrow.Data): void => {
    part.dictionary &&= new arrow.Vector(part.dictionary.data.map(withOurDictionaries));
    part.children.forEach(move);
  };
  move(data);
  return data;
}

/** In Arrow's stream format. */
export function toIpc(data: ArrowData): Uint8Array {
  const schema = new arrow.Schema(data.schema.fields.map((field: arrow.Field) => moveField(field, OUR_COPY)));
  const batches = recordBatchesOf(data).map((batch) => new arrow.RecordBatch(schema, withOurDictionaries(batch.data)));
  return arrow.tableToIPC(new arrow.Table(schema, batches));
}
