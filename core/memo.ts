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

/** Keeps what follows from each of some unchanging objects, for as long as that object lives. A device's state may change: see `byContent`. */
export function byIdentity<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new WeakMap<Key, Value>();
  return (key) => {
    let value = values.get(key);
    if (value === undefined) values.set(key, (value = compute(key)));
    return value;
  };
}

/** Some 2 MB of keys, and values that are a few times as large. */
const MAX_KEY_SIZE = 1 << 18;
const [LIST, FIELDS, END] = [Symbol('list'), Symbol('fields'), Symbol('end')];

/** Plain data, laid out flat. In `layout`, a count stands for so many of `numbers`. */
interface FlatKey {
  readonly layout: unknown[];
  readonly numbers: number[];
}

/** Flattens and hashes one key after another in the same memory. */
class KeyReader {
  hash = 0;
  private readonly layout: unknown[] = [];
  private readonly numbers: number[] = [];
  private layoutLength = 0;
  private numberCount = 0;

  read(data: unknown): void {
    this.layoutLength = this.numberCount = this.hash = 0;
    this.add(data);
  }

  equals({ layout, numbers }: FlatKey): boolean {
    if (layout.length !== this.layoutLength) return false;
    const { layout: ownLayout, numbers: ownNumbers } = this;
    for (let at = 0; at < layout.length; at++) if (layout[at] !== ownLayout[at]) return false;
    for (let at = 0; at < numbers.length; at++) if (numbers[at] !== ownNumbers[at]) return false;
    return true;
  }

  copy(): FlatKey {
    return { layout: this.layout.slice(0, this.layoutLength), numbers: this.numbers.slice(0, this.numberCount) };
  }

  private add(data: unknown): void {
    if (typeof data === 'number') {
      this.numbers[this.numberCount++] = data;
      this.hash = mixed(this.hash, data);
      this.mark(1);
    } else if (typeof data !== 'object' || data === null) {
      this.mark(data);
      if (data === true) this.hash = ~this.hash;
      if (typeof data === 'string')
        for (let at = 0; at < data.length; at++) this.hash = mixed(this.hash, data.charCodeAt(at));
    } else if (Array.isArray(data) || ArrayBuffer.isView(data)) {
      const items = data as unknown[];
      let at = this.addLeadingNumbers(items);
      this.mark(LIST);
      this.mark(at);
      while (at < items.length) this.add(items[at++]);
      this.mark(END);
    } else {
      this.mark(FIELDS);
      for (const name in data) {
        this.mark(name);
        this.add((data as Record<string, unknown>)[name]);
      }
      this.mark(END);
    }
  }

  private mark(part: unknown): void {
    this.layout[this.layoutLength++] = part;
  }

  /** Gives their count. Most of a key is such a list, so the loop works on locals. */
  private addLeadingNumbers(items: readonly unknown[]): number {
    const { numbers, numberCount } = this;
    let { hash } = this;
    let at = 0;
    for (; at < items.length; at++) {
      const item = items[at];
      if (typeof item !== 'number') break;
      numbers[numberCount + at] = item;
      hash = mixed(hash, item);
    }
    this.hash = hash;
    this.numberCount += at;
    return at;
  }
}

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

/** A step of FNV-1a, on a small integer or else on the number's bits. */
function mixed(hash: number, value: number): number {
  let word = value | 0;
  if (word !== value) {
    float[0] = value;
    word = floatWords[0] ^ floatWords[1];
  }
  return Math.imul(hash ^ word, 0x01000193);
}

/**
 * Keeps what follows from plain data by what it holds, so the key may be a copy, or an old object that has changed.
 * `compute` must not keep the key. Once the keys hold more than `maxSize` names and values, all are forgotten.
 */
export function byContent<Key, Value>(compute: (key: Key) => Value, maxSize = MAX_KEY_SIZE): (key: Key) => Value {
  const known = new Map<number, { readonly key: FlatKey; readonly value: Value }>();
  const reader = new KeyReader();
  let size = 0;
  return (data) => {
    reader.read(data);
    const { hash } = reader;
    const entry = known.get(hash);
    if (entry && reader.equals(entry.key)) return entry.value;
    const [key, value] = [reader.copy(), compute(data)];
    if (size > maxSize) {
      known.clear();
      size = 0;
    }
    known.set(hash, { key, value });
    size += key.layout.length + key.numbers.length;
    return value;
  };
}
