import type { Address } from './primitives.js';
import type { Workspace } from './workspace.js';

/** One count for each group. It grows in the workspace, and is added to its array of the states now and then. */
export interface Counter {
  address: Address;
  readonly into: number[];
  readonly sign: 1 | -1;
}

export class Counters {
  private readonly all = new Map<number[], Counter>();
  private room = 0;

  constructor(private readonly workspace: Workspace) {}

  /** Room is made when a counter is first needed, which for most rules is never. */
  addressFor(into: number[], sign: 1 | -1 = 1): Address {
    let counter = this.all.get(into);
    if (counter === undefined)
      this.all.set(into, (counter = { address: this.workspace.allocateZeros(4 * this.room), into, sign }));
    return counter.address;
  }

  fit(groups: number): void {
    if (groups <= this.room) return;
    this.flush();
    this.room = 2 * groups + 64;
  }

  flush(): void {
    const { ints } = this.workspace;
    for (const { address, into, sign } of this.all.values()) {
      const length = Math.min(into.length, this.room);
      for (let group = 0, at = address / 4; group < length; group++, at++) into[group]! += sign * ints[at]!;
    }
    this.all.clear();
  }
}
