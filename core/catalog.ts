import { InputError, type KeyPath } from './errors.js';
import { matchName, nearestName, RESERVED_NAME, RESERVED_NAME_CURE, suggestName } from './names.js';

export interface CatalogEntry<Part> {
  readonly summary: string;
  /** Imports on demand, so that the command starts fast however many parts there are. */
  readonly load: () => Promise<Part>;
}

/** The parts of one kind (estimators, procedures, scenes, drivers) by name. */
export class Catalog<Part> {
  constructor(
    readonly kind: string,
    readonly entries: Readonly<Record<string, CatalogEntry<Part>>>,
  ) {}

  get names(): string[] {
    return Object.keys(this.entries);
  }

  /** A name in its own letter case. */
  spelling(typed: string): string {
    return Object.hasOwn(this.entries, typed) ? typed : (matchName(typed, this.names) ?? typed);
  }

  has(typed: string): boolean {
    return Object.hasOwn(this.entries, this.spelling(typed));
  }

  /** @param path the setting that named the part, for the error if there is no such part */
  async load(typed: string, path?: KeyPath): Promise<Part> {
    const name = this.spelling(typed);
    if (!Object.hasOwn(this.entries, name)) {
      const problem = `There is no ${this.kind} "${name}".`;
      const own =
        path && !nearestName(name, this.names) ? ' For one of your own, name its module under "plugins".' : '';
      throw new InputError({ code: 'UNKNOWN_NAME', problem, cure: suggestName(name, this.names) + own, path });
    }
    return this.entries[name].load();
  }

  /** A catalog that also holds a plugin's parts. */
  including(parts: Readonly<Record<string, Part>>, plugin: string): Catalog<Part> {
    const entries = { ...this.entries };
    for (const [name, part] of Object.entries(parts)) {
      if (name === RESERVED_NAME) {
        const problem = `The plugin ${plugin} adds the ${this.kind} "${name}".`;
        throw new InputError({ code: 'NAME_TAKEN', problem, cure: RESERVED_NAME_CURE });
      }
      if (Object.hasOwn(entries, name)) {
        const problem = `The plugin ${plugin} adds the ${this.kind} "${name}", which exists already.`;
        throw new InputError({ code: 'NAME_TAKEN', problem, cure: 'Give it another name.' });
      }
      entries[name] = { summary: `From ${plugin}`, load: () => Promise.resolve(part) };
    }
    return new Catalog(this.kind, entries);
  }
}
