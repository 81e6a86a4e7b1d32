export interface Numbered {
  readonly id: number;
}

/** A map from things that are numbered in a row, such as the classes of one JVM. An array is several times faster. */
export class Table<K extends Numbered, V> {
  private readonly values: (V | undefined)[] = [];

  get({ id }: K): V | undefined {
    return id < this.values.length ? this.values[id] : undefined;
  }

  set({ id }: K, value: V): V {
    const { values } = this;
    // A gap would turn the array into a dictionary.
    while (values.length < id) values.push(undefined);
    values[id] = value;
    return value;
  }
}
