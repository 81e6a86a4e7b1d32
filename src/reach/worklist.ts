/** Work to do, least doubtful first, and first come among equals. It replaces recursion, so no chain is too deep. */
export class Worklist {
  private readonly buckets: { tasks: (() => void)[]; next: number }[] = [];
  private lowest = 0;

  constructor(private readonly maxDoubt: number) {}

  /** Runs `task` in its turn, unless `key` already has a turn at least as early. */
  offer<K>(best: Map<K, number>, key: K, doubt: number, task: () => void): void {
    if (!this.improves(best, key, doubt)) return;
    best.set(key, doubt);
    this.lowest = Math.min(this.lowest, doubt);
    this.buckets[doubt] ??= { tasks: [], next: 0 };
    this.buckets[doubt].tasks.push(() => {
      if (best.get(key) === doubt) task();
    });
  }

  improves<K>(best: Map<K, number>, key: K, doubt: number): boolean {
    return doubt <= this.maxDoubt && doubt < (best.get(key) ?? Number.POSITIVE_INFINITY);
  }

  drain(): void {
    while (this.lowest < this.buckets.length) {
      const bucket = this.buckets[this.lowest];
      const task = bucket?.tasks[bucket.next];
      if (bucket && task) {
        bucket.next++;
        task();
      } else delete this.buckets[this.lowest++];
    }
  }
}
