import { isNumericArray } from '../core/arrays.js';
import { isRecord, toJsonText, type Json, type JsonObject } from '../core/json.js';

/** A sweep comes back to the very same objects, so each is turned into text once. */
const roleTexts = new WeakMap<object, string>();

function roleText(role: Json): string {
  if (typeof role !== 'object' || role === null) return JSON.stringify(role);
  let text = roleTexts.get(role);
  if (text === undefined) roleTexts.set(role, (text = toJsonText(role)));
  return text;
}

/** Writes one state after another as JSON, and only the fields that have changed anew. */
export class StateText {
  private readonly fields = new Map<string, { readonly label: string; readonly inner?: StateText }>();
  private last?: JsonObject;
  private text = '';

  /** @param levels of names above a role's state: by default its device's and its own */
  constructor(private readonly levels = 2) {}

  of(state: JsonObject): string {
    if (state === this.last) return this.text;
    let text = '';
    for (const name of Object.keys(state)) {
      const value = state[name];
      if (value !== undefined) text += (text ? ',' : '') + this.fieldText(name, value);
    }
    this.last = state;
    return (this.text = `{${text}}`);
  }

  private fieldText(name: string, value: Json): string {
    let field = this.fields.get(name);
    if (!field) {
      field = {
        label: `${JSON.stringify(name)}:`,
        inner: this.levels > 1 ? new StateText(this.levels - 1) : undefined,
      };
      this.fields.set(name, field);
    }
    return field.label + (field.inner && isPlain(value) ? field.inner.of(value) : roleText(value));
  }
}

function isPlain(value: Json): value is JsonObject {
  return isRecord(value) && !isNumericArray(value);
}
