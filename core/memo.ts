/** Keeps the values of the few most recent keys: plans, tables and factors that the next run will need again. */
export class RecentValues<Key, Value> {
  private readonly values = new Map<Key, Value>();
  private latest?: { readonly key: Key; readonly value: Value };

  constructor(private readonly capacity: number) {}

  get(key: Key, compute: () => Value): Value {
    if (this.latest && this.latest.key === key) return this.latest.value;
    const value = this.values.has(key) ? (this.values.get(key) as Value) : compute();
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.capacity) this.values.delete(this.values.keys().next().value as Key);
    this.latest = { key, value };
    return value;
  }
}

/** Keeps what follows from each of some unchanging objects, for as long as that object lives. */
export function byIdentity<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) values.set(key, (value = compute(key)));
    return value;
  };
}
