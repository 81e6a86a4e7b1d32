/** A queue is long just once, when the walk comes to its doubt. */
const LONGEST_KEPT = 4096;

/** First come, first served. */
export class Queue<T> {
  private items: (T | undefined)[] = [];
  private taken = 0;
  private filled = 0;

  get isEmpty(): boolean {
    return this.taken === this.filled;
  }

  push(item: T): void {
    this.items[this.filled++] = item;
  }

  /** Of a queue that is not empty. */
  take(): T {
    const item = this.items[this.taken] as T;
    this.items[this.taken++] = undefined;
    if (this.isEmpty) {
      if (this.filled > LONGEST_KEPT) this.items = [];
      this.taken = 0;
      this.filled = 0;
    }
    return item;
  }
}

const FIRST_SIZE = 16;

/** The same for numbers, of which millions pass. */
export class NumberQueue {
  private items = new Int32Array(FIRST_SIZE);
  private taken = 0;
  private filled = 0;

  get isEmpty(): boolean {
    return this.taken === this.filled;
  }

  push(item: number): void {
    if (this.filled === this.items.length) this.makeRoom();
    this.items[this.filled++] = item;
  }

  private makeRoom(): void {
    const waiting = this.items.subarray(this.taken);
    if (2 * waiting.length > this.items.length) this.items = new Int32Array(2 * this.items.length);
    this.items.set(waiting);
    this.taken = 0;
    this.filled = waiting.length;
  }

  take(): number {
    const item = this.items[this.taken++] as number;
    if (this.isEmpty) {
      this.taken = 0;
      this.filled = 0;
    }
    return item;
  }
}
