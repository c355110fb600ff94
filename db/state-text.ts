import { isNumericArray } from '../core/arrays.js';
import { isRecord, toJsonText, type Json, type JsonObject } from '../core/json.js';
import { byIdentity } from '../core/memo.js';

const MAX_REMEMBERED_CHARACTERS = 1 << 21;

/** A sweep comes back to the very same objects, so each is turned into text once. */
const objectText = byIdentity<object, string>(toJsonText);

function roleText(role: Json): string {
  return typeof role === 'object' && role !== null ? objectText(role) : JSON.stringify(role);
}

/** A text, and by their next piece those that go on from it. */
interface Prefix {
  readonly text: string;
  longer?: Map<string, Prefix>;
}

/**
 * Writes one state after another as JSON. A state that recurs gives the very string that it gave before, so that
 * looking it up costs neither a copy nor a hash.
 */
export class StateText {
  private readonly fields = new Map<string, { readonly label: string; readonly inner?: StateText }>();
  private root: Prefix = { text: '{' };
  private rememberedCharacters = 0;
  private last?: JsonObject;
  private text = '';

  /** @param levels of names above a role's state: by default its device's and its own */
  constructor(private readonly levels = 2) {}

  of(state: JsonObject): string {
    if (state === this.last) return this.text;
    if (this.rememberedCharacters > MAX_REMEMBERED_CHARACTERS) {
      this.root = { text: '{' };
      this.rememberedCharacters = 0;
    }
    let prefix = this.root;
    for (const name of Object.keys(state)) {
      const value = state[name];
      if (value === undefined) continue;
      const { label, inner } = this.field(name);
      const text = inner && isPlain(value) ? inner.of(value) : roleText(value);
      prefix = this.extend(this.extend(prefix, label, prefix === this.root ? '' : ','), text);
    }
    this.last = state;
    return (this.text = this.extend(prefix, '}').text);
  }

  private field(name: string): { readonly label: string; readonly inner?: StateText } {
    let field = this.fields.get(name);
    if (!field) {
      const inner = this.levels > 1 ? new StateText(this.levels - 1) : undefined;
      this.fields.set(name, (field = { label: `${JSON.stringify(name)}:`, inner }));
    }
    return field;
  }

  private extend(prefix: Prefix, piece: string, separator = ''): Prefix {
    let longer = prefix.longer?.get(piece);
    if (longer) return longer;
    longer = { text: prefix.text + separator + piece, longer: undefined };
    (prefix.longer ??= new Map()).set(piece, longer);
    this.rememberedCharacters += longer.text.length;
    return longer;
  }
}

function isPlain(value: Json): value is JsonObject {
  return isRecord(value) && !isNumericArray(value);
}
