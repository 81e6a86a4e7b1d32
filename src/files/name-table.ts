const SLASH = 0x2f;
const USUAL_NAME_BYTES = 32;

/** `holder` is the place of the name that holds its folder, and `folder` the bytes of that, with the last `/`. */
const OF_NAME = { end: 0, hash: 1, holder: 2, folder: 3, size: 4 } as const;

/** Holds the name that is being looked for. */
let wanted = Buffer.alloc(1024);

function encode(name: string): number {
  if (wanted.length < 3 * name.length) wanted = Buffer.alloc(3 * name.length);
  let bits = 0;
  for (let i = 0; i < name.length; i++) {
    const code = name.charCodeAt(i);
    bits |= code;
    wanted[i] = code;
  }
  return bits > 0x7f ? wanted.write(name) : name.length;
}

function hashOn(first: number, bytes: Buffer, start: number, end: number): number {
  let hash = first;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (bytes[at] as number)) | 0;
  return hash;
}

function areEqual(a: Buffer, aStart: number, b: Buffer, bStart: number, length: number): boolean {
  // Names differ at their ends.
  for (let i = length - 1; i >= 0; i--) if (a[aStart + i] !== b[bStart + i]) return false;
  return true;
}

/**
 * The names of an archive's files, each once and with its place in directory order. A deployment has 100,000s, and few
 * are ever asked for, so they stay bytes. Of neighbours in one folder, only the first holds the folder's name.
 */
export class NameTable {
  size = 0;
  private bytes: Buffer;
  private readonly rows: Int32Array;
  /** 1 more than a place. */
  private readonly slots: Int32Array;
  private last = { holder: -1, start: 0, length: -1, hash: 0 };

  constructor(most: number) {
    this.bytes = Buffer.allocUnsafeSlow(USUAL_NAME_BYTES * most);
    this.rows = new Int32Array(OF_NAME.size * most);
    this.slots = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * most + 1)));
  }

  static of(names: readonly string[]): NameTable {
    const table = new NameTable(names.length);
    for (const name of names) table.addText(name);
    return table;
  }

  addText(name: string): number {
    const length = encode(name);
    return this.add(wanted, 0, length);
  }

  /** Gives the place of a name in UTF-8, which is a new one unless the name is there already. */
  add(source: Buffer, start: number, end: number): number {
    let rest = end;
    while (rest > start && source[rest - 1] !== SLASH) rest--;
    const { last, rows } = this;
    const isBeside = rest - start === last.length && areEqual(this.bytes, last.start, source, start, last.length);
    const ofFolder = isBeside ? last.hash : hashOn(0, source, start, rest);
    const hash = hashOn(ofFolder, source, rest, end);
    const slot = this.slotOf(hash, source, start, end);
    if (this.slots[slot]) return (this.slots[slot] as number) - 1;
    const place = this.size++;
    if (!isBeside) this.last = { holder: place, start: this.startOf(place), length: rest - start, hash: ofFolder };
    rows[place * OF_NAME.size + OF_NAME.end] = this.keep(this.startOf(place), source, isBeside ? rest : start, end);
    rows[place * OF_NAME.size + OF_NAME.hash] = hash;
    rows[place * OF_NAME.size + OF_NAME.holder] = this.last.holder;
    rows[place * OF_NAME.size + OF_NAME.folder] = rest - start;
    this.slots[slot] = place + 1;
    return place;
  }

  private keep(first: number, source: Buffer, start: number, end: number): number {
    if (first + end - start > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.ceil(1.5 * (first + end - start)));
      this.bytes.copy(larger, 0, 0, first);
      this.bytes = larger;
    }
    const { bytes } = this;
    let to = first;
    for (let at = start; at < end; at++) bytes[to++] = source[at] as number;
    return to;
  }

  private endOf(place: number): number {
    return this.rows[place * OF_NAME.size + OF_NAME.end] as number;
  }

  private startOf(place: number): number {
    return place > 0 ? this.endOf(place - 1) : 0;
  }

  private folderLength(place: number): number {
    return this.rows[place * OF_NAME.size + OF_NAME.folder] as number;
  }

  /** The first of the neighbours that share a name's folder. */
  firstBeside(place: number): number {
    return this.rows[place * OF_NAME.size + OF_NAME.holder] as number;
  }

  /** Writes a name to `wanted`, and gives its length. */
  private spell(place: number): number {
    const { bytes } = this;
    const holder = this.firstBeside(place);
    const folder = holder === place ? 0 : this.folderLength(place);
    const ofFolder = this.startOf(holder);
    const start = this.startOf(place);
    const length = folder + this.endOf(place) - start;
    if (wanted.length < length) wanted = Buffer.alloc(length);
    for (let i = 0; i < folder; i++) wanted[i] = bytes[ofFolder + i] as number;
    for (let i = folder; i < length; i++) wanted[i] = bytes[start + i - folder] as number;
    return length;
  }

  private has(place: number, source: Buffer, start: number, end: number): boolean {
    const holder = this.firstBeside(place);
    const folder = holder === place ? 0 : this.folderLength(place);
    const own = this.startOf(place);
    return (
      folder + this.endOf(place) - own === end - start &&
      areEqual(this.bytes, own, source, start + folder, end - start - folder) &&
      areEqual(this.bytes, this.startOf(holder), source, start, folder)
    );
  }

  private slotOf(hash: number, source: Buffer, start: number, end: number): number {
    const { slots, rows } = this;
    const mask = slots.length - 1;
    for (let slot = (Math.imul(hash, 0x9e3779b1) >>> 8) & mask; ; slot = (slot + 1) & mask) {
      const place = (slots[slot] as number) - 1;
      if (place < 0 || (rows[place * OF_NAME.size + OF_NAME.hash] === hash && this.has(place, source, start, end)))
        return slot;
    }
  }

  /** -1 for a name that is not there. */
  placeOf(name: string): number {
    const length = encode(name);
    return (this.slots[this.slotOf(hashOn(0, wanted, 0, length), wanted, 0, length)] as number) - 1;
  }

  /** The same for a name of another table. */
  placeOfSame(other: NameTable, place: number): number {
    const length = other.spell(place);
    const hash = other.rows[place * OF_NAME.size + OF_NAME.hash] as number;
    return (this.slots[this.slotOf(hash, wanted, 0, length)] as number) - 1;
  }

  nameAt(place: number): string {
    const length = this.spell(place);
    return wanted.toString('utf8', 0, length);
  }

  /** With no `/` at its end. */
  folderAt(place: number): string {
    const holder = this.firstBeside(place);
    const start = this.startOf(holder);
    return this.bytes.toString('utf8', start, start + Math.max(0, this.folderLength(place) - 1));
  }

  /** `ending` is ASCII, and has no `/`. */
  endsWith(place: number, ending: string): boolean {
    const start = this.endOf(place) - ending.length;
    if (start < this.startOf(place)) return false;
    for (let i = 0; i < ending.length; i++) if (this.bytes[start + i] !== ending.charCodeAt(i)) return false;
    return true;
  }

  /** The places whose names pass a test. */
  where(test: (place: number) => boolean): number[] {
    const places: number[] = [];
    for (let place = 0; place < this.size; place++) if (test(place)) places.push(place);
    return places;
  }
}
