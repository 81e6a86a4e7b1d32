import { type ClassFile, TAG } from './class-file.js';

export const CHAR = {
  open: 0x28,
  close: 0x29,
  end: 0x3b,
  array: 0x5b,
  class: 0x4c,
  long: 0x4a,
  double: 0x44,
  void: 0x56,
};

/**
 * A descriptor (JVMS 4.3), taken apart where it lies. Every call has one, and making strings of them all would cost
 * more than following the code. A field is like a method with no parameters.
 */
export class Signature {
  /** Of parameters. The result has the position after them. */
  count = 0;
  /** By position: where its type starts in the class file. One more entry tells where the result ends. */
  readonly starts: number[] = [];
  /** By position: how many stack slots it takes. */
  readonly slots: number[] = [];

  /** Replaces what was read before. */
  read(file: ClassFile, descriptorIndex: number): this {
    const { bytes } = file;
    const { starts, slots } = this;
    let at = file.constantAt(descriptorIndex, TAG.utf8) + 2;
    const end = at + file.u2(at - 2);
    let count = 0;
    if (bytes[at] === CHAR.open) {
      for (at++; at < end && bytes[at] !== CHAR.close; at++, count++) {
        starts[count] = at;
        slots[count] = slotsOf(bytes[at]) || 1;
        while (at < end && bytes[at] === CHAR.array) at++;
        if (bytes[at] === CHAR.class) while (at < end && bytes[at] !== CHAR.end) at++;
      }
      if (at++ >= end) throw file.damaged('a descriptor is cut off');
    }
    starts[count] = at;
    starts[count + 1] = end;
    slots[count] = slotsOf(bytes[at]);
    this.count = count;
    return this;
  }

  get resultSlots(): number {
    return this.slots[this.count] as number;
  }
}

function slotsOf(first: number | undefined): number {
  return first === CHAR.void ? 0 : first === CHAR.long || first === CHAR.double ? 2 : 1;
}
