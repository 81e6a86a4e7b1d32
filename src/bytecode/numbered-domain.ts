import type { Domain, Slot } from './frame-machine.js';
import { OP } from './opcodes.js';

/** A domain whose values are objects, and undefined where nothing is known. */
export interface ObjectDomain<V> {
  merge(a: V, b: V): V | undefined;
  parameter(position: number): V;
  constant(index: number): V | undefined;
  integer(value: number): V;
  create(index: number): V | undefined;
  newArray(): V;
  cast(value: V | undefined): V | undefined;
  arrayStore(array: V | undefined, position: V | undefined, value: V | undefined): void;
  getField(index: number): V;
  putField(index: number, receiver: V | undefined, value: V | undefined): void;
  invoke(op: number, index: number, args: (V | undefined)[], pc: number): V | undefined;
  invokeDynamic(index: number, args: (V | undefined)[]): V | undefined;
  leave(op: number, value: V | undefined): void;
}

/** Gives such values the numbers that the frame machine works with. */
export class NumberedDomain<V> implements Domain {
  private readonly values: (V | undefined)[] = [undefined];
  private readonly numbers = new Map<V, Slot>();

  constructor(private readonly domain: ObjectDomain<V>) {}

  private slot(value: V | undefined): Slot {
    if (value === undefined) return 0;
    if (!this.numbers.has(value)) this.numbers.set(value, this.values.push(value) - 1);
    return this.numbers.get(value) as Slot;
  }

  merge(a: Slot, b: Slot): Slot {
    return this.slot(this.domain.merge(this.values[a] as V, this.values[b] as V));
  }

  parameter(position: number): Slot {
    return this.slot(this.domain.parameter(position));
  }

  constant(index: number): Slot {
    return this.slot(this.domain.constant(index));
  }

  integer(value: number): Slot {
    return this.slot(this.domain.integer(value));
  }

  create(index: number): Slot {
    return this.slot(this.domain.create(index));
  }

  newArray(): Slot {
    return this.slot(this.domain.newArray());
  }

  cast(value: Slot): Slot {
    return this.slot(this.domain.cast(this.values[value]));
  }

  arrayLoad(): Slot {
    return 0;
  }

  arrayStore(array: Slot, position: Slot, value: Slot): void {
    this.domain.arrayStore(this.values[array], this.values[position], this.values[value]);
  }

  getField(index: number): Slot {
    return this.slot(this.domain.getField(index));
  }

  putField(index: number, receiver: Slot, value: Slot): void {
    this.domain.putField(index, this.values[receiver], this.values[value]);
  }

  invoke(op: number, index: number, slots: readonly Slot[], pc: number): Slot {
    const { domain } = this;
    const args = slots.map((slot) => this.values[slot]);
    return this.slot(op === OP.invokedynamic ? domain.invokeDynamic(index, args) : domain.invoke(op, index, args, pc));
  }

  leave(op: number, value: Slot): void {
    this.domain.leave(op, this.values[value]);
  }

  caught(): Slot {
    return 0;
  }
}
