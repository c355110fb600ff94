/** Makes a record ready to cross to the log's thread. */
import { toJsonText, type Json, type JsonObject } from '../core/json.js';
import type { Entry, PackedRecord } from './messages.js';
import type { LogRecord } from './records.js';

const RECORD_OVERHEAD_BYTES = 1024;

/** Most of a capture's state is the very objects of an earlier capture's, so each is turned into text once. */
const roleTexts = new WeakMap<object, string>();

function roleText(role: Json): string {
  if (typeof role !== 'object' || role === null) return JSON.stringify(role);
  const text = roleTexts.get(role) ?? toJsonText(role);
  roleTexts.set(role, text);
  return text;
}

function stateText(state: JsonObject): string {
  const roles = Object.entries(state).flatMap(([name, role]) =>
    role === undefined ? [] : `${JSON.stringify(name)}:${roleText(role)}`,
  );
  return `{${roles.join()}}`;
}

function pack(record: LogRecord): PackedRecord {
  if (record.type !== 'capture') return record;
  const { state, data } = record.capture;
  // A copy, since it is posted later, and posting a view would copy all of the buffer under it.
  return { ...record, capture: { ...record.capture, state: stateText(state), data: new Uint8Array(data) } };
}

function payloadBytes(record: PackedRecord): number {
  if (record.type === 'capture') return record.capture.data.length + record.capture.state.length;
  if (record.type !== 'run-end') return 0;
  return record.end.estimates.reduce((sum, { result }) => sum + (result?.length ?? 0), record.end.truth?.length ?? 0);
}

export function entryOf(record: LogRecord): Entry {
  const packed = pack(record);
  return { record: packed, atMs: Date.now(), bytes: RECORD_OVERHEAD_BYTES + payloadBytes(packed) };
}
