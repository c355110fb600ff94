/** What the export formats share. */
import { InputError } from '../../core/errors.js';
import { fieldOf, type JsonObject } from '../../core/json.js';
import { claimName } from '../../formats/writers/output.js';
import type { CaptureFacts, Snapshot } from '../snapshot.js';

/** Captures of one device, tag, type, shape, unit and sample rate, which can lie in one array. */
export interface CaptureGroup {
  readonly name: string;
  readonly first: CaptureFacts;
  /** In order of point, trial and `seq`. */
  readonly ids: number[];
}

/** A number in the state of the device that made a capture, such as its `carrierHz`. A meter's is its centre. */
export function tuningOf(snapshot: Snapshot, { stateId, device }: CaptureFacts, key: string): number | undefined {
  const state = snapshot.document(stateId);
  const values = [
    fieldOf(state, device, 'receiver', key),
    fieldOf(state, device, 'meter', key.replace('carrier', 'center')),
  ];
  return values.find((value) => typeof value === 'number');
}

/**
 * @param reserved names that no group may have
 * @param mostIn how many captures like the given one a group can take
 */
export function groupCaptures(
  snapshot: Snapshot,
  reserved: readonly string[] = [],
  mostIn: (capture: CaptureFacts) => number = () => Infinity,
): CaptureGroup[] {
  const taken = new Set(reserved);
  const groups: CaptureGroup[] = [];
  const open = new Map<string, CaptureGroup>();
  for (const capture of snapshot.captures()) {
    const { device, tag, dtype, shape, unit } = capture;
    const key = JSON.stringify([device, tag, dtype, shape, unit, tuningOf(snapshot, capture, 'sampleRateHz')]);
    let group = open.get(key);
    if (!group || group.ids.length >= mostIn(capture)) {
      group = { name: claimName(tag, taken), first: capture, ids: [] };
      groups.push(group);
      open.set(key, group);
    }
    group.ids.push(capture.id);
  }
  return groups;
}

/** Gathered in one pass, since each field takes only a number for each capture. NaN stands where the device has none. */
export function captureNumbers(
  snapshot: Snapshot,
  { ids }: CaptureGroup,
): { fields: Record<string, Int32Array | Float64Array>; stateIds: number[] } {
  const counts = ['run', 'point', 'trial', 'seq'] as const;
  const [facts, tunings] = [[...counts, 'scale', 'timeS'] as const, ['carrierHz', 'sampleRateHz', 'spanHz', 'gainDb']];
  const fields = Object.fromEntries(
    [...facts, ...tunings].map((field, at) => [
      field,
      new (at < counts.length ? Int32Array : Float64Array)(ids.length),
    ]),
  );
  const stateIds = ids.map((id, index) => {
    const capture = snapshot.capture(id);
    for (const field of facts) fields[field][index] = capture[field] ?? NaN;
    for (const field of tunings) fields[field][index] = tuningOf(snapshot, capture, field) ?? NaN;
    return capture.stateId;
  });
  return { fields, stateIds };
}

export function* eachOf<Item, Result>(items: Iterable<Item>, convert: (item: Item) => Result): Generator<Result> {
  for (const item of items) yield convert(item);
}

/** The campaign's settings and status. */
export function describeCampaign({ campaign }: Snapshot): JsonObject {
  const { id, name, status, source, startedAt, endedAt, error, runs, runsTotal } = campaign;
  const { experiment, rig, devices, software } = campaign;
  const outcome = { status, finished: status === 'done', startedAt, endedAt, error, runs, runsTotal };
  return { id, name, source, ...outcome, experiment, rig, devices, software };
}

export function noCaptures({ campaign }: Snapshot, cure: string): InputError {
  const why = campaign.experiment.keep === 'metrics' ? 'was run with "keep: metrics", so it ' : '';
  return new InputError({ code: 'NO_CAPTURES', problem: `Campaign ${campaign.id} ${why}holds no captures.`, cure });
}
