/** V8 refuses a Map of more than 2^24 entries. */
const SHARD_SIZE = 2 ** 24 - 1;

/** A Map with no limit on its size. Values must not be undefined. */
export class LargeMap<K, V> implements Iterable<[K, V]> {
  private readonly full: Map<K, V>[] = [];
  private open = new Map<K, V>();

  constructor(private readonly shardSize: number = SHARD_SIZE) {}

  get(key: K): V | undefined {
    const value = this.open.get(key);
    if (value !== undefined || this.full.length === 0) return value;
    return this.full.find((shard) => shard.has(key))?.get(key);
  }

  set(key: K, value: V): void {
    const home = this.full.length === 0 ? undefined : this.full.find((shard) => shard.has(key));
    (home ?? this.open).set(key, value);
    if (this.open.size < this.shardSize) return;
    this.full.push(this.open);
    this.open = new Map();
  }

  *[Symbol.iterator](): Iterator<[K, V]> {
    for (const shard of this.full) yield* shard;
    yield* this.open;
  }
}
