/** A campaign's readings, each with the position and the pattern under which it was taken. */
import { toComplex, valueAt } from '../../../core/arrays.js';
import type { Direction } from '../../../core/antennas/geometry.js';
import type { Complex } from '../../../core/complex.js';
import { InputError, type Warn } from '../../../core/errors.js';
import type { JsonObject } from '../../../core/json.js';
import { listNames } from '../../../core/names.js';
import { dbToAmplitude, phasor } from '../../../core/portable-math.js';
import { decodeSamples } from '../../../core/samples.js';
import { noCaptures } from '../../../db/export/groups.js';
import type { Snapshot } from '../../../db/snapshot.js';
import { formatParam, sweptKeys } from '../../../db/sweep-keys.js';
import { frequenciesOf } from '../../../drivers/roles/meter.js';
import { HOME, isNear, travelDeg } from '../../../drivers/roles/positioner.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import type { LinkState } from '../../../twin/response.js';
import type { Capture } from '../../procedures/procedure.js';
import { IMPORT } from '../importing/imported.js';
import type { Bench } from './bench.js';

const COLUMNS = ['pattern', 'azimuthDeg', 'elevationDeg', 'frequencyHz'];

/** Readings at one position share its object, and so do those of one pattern. */
export interface Reading extends LinkState {
  readonly pattern: string;
  /** As S21. A power gives only its size. */
  readonly value: Complex;
}

export interface Readings {
  readonly readings: readonly Reading[];
  readonly hasPhase: boolean;
  readonly frequencyHz: number;
}

interface Found extends LinkState {
  readonly pattern?: string;
  readonly value: Complex;
  readonly frequencyHz: number;
  readonly hasPhase: boolean;
}

/** Those at the frequency nearest to the rig's carrier. Nothing is taken from the rig that the campaign logged. */
export function readReadings(
  snapshot: Snapshot,
  bench: Bench,
  patterns: ReadonlyMap<string, Pattern> | undefined,
  warn: Warn,
): Readings {
  const { id, experiment, points } = snapshot.campaign;
  const imported = experiment.procedure === IMPORT;
  if (patterns && !imported) {
    throw unfit(`Campaign ${id} logged its own patterns.`, 'Leave out --patterns, which is for imported sweeps.');
  }
  const all = imported ? importedReadings(snapshot, bench, patterns) : loggedReadings(snapshot, bench);
  const finite = all.filter(({ value }) => Number.isFinite(value.re + value.im));
  if (finite.length === 0) {
    const [surface, meter] = [bench.surface.device, bench.meter.device];
    const cure = 'Measure with pattern-cut and "keep: all", and give the devices the names that they had then.';
    throw unfit(`Campaign ${id} has no readings of "${meter}" under patterns of "${surface}".`, cure);
  }
  if (finite.length < all.length) warn('READINGS_LEFT_OUT', `${all.length - finite.length} readings are not numbers.`);
  const others = sweptKeys(points).filter((key) =>
    imported ? !COLUMNS.includes(key) : /^(devices|scene)\./.test(key),
  );
  if (others.length > 0) {
    warn('SEVERAL_SETUPS', `The campaign also varies ${listNames(others)}. The fit takes it all for one set-up.`);
  }
  const frequencyHz = nearestTo(
    bench.rig.carrierHz,
    finite.map((reading) => reading.frequencyHz),
  );
  const chosen = finite.filter((reading) => reading.frequencyHz === frequencyHz);
  return { readings: withSharedStates(chosen, bench), hasPhase: chosen[0].hasPhase, frequencyHz };
}

function loggedReadings(snapshot: Snapshot, { meter, surface, positioner, transmitter, rig }: Bench): Found[] {
  const captures = [...snapshot.captures()];
  if (captures.length === 0) throw noCaptures(snapshot, 'A fit needs them: run it with "keep: all".');
  const [elements, codeCount] = [
    surface.spec.geometry.rows * surface.spec.geometry.columns,
    surface.spec.states.length,
  ];
  return captures.flatMap((facts): Found[] => {
    if (facts.device !== meter.device || facts.runStatus !== 'done') return [];
    const state = snapshot.document(facts.stateId) as Capture['state'];
    const [held, sweep] = [state[surface.device]?.surface, state[meter.device]?.meter];
    if (!held || !('codes' in held) || !sweep) return [];
    const { codes } = held;
    if (codes.length !== elements || codes.some((code) => code >= codeCount + Number(surface.spec.absorbing))) {
      throw unfit(`The campaign's patterns do not fit "${surface.device}".`, 'Check its geometry and bits in the rig.');
    }
    const samples = decodeSamples({ ...facts, data: snapshot.samples(facts.id) });
    const frequenciesHz = frequenciesOf(sweep);
    const frequencyHz = nearestTo(rig.carrierHz, frequenciesHz);
    const sentDbm = (transmitter && state[transmitter.device]?.transmitter?.powerDbm) ?? 0;
    const hasPhase = samples.kind === 'complex';
    const value = hasPhase
      ? valueAt(toComplex(samples), frequenciesHz.indexOf(frequencyHz))
      : { re: dbToAmplitude(samples.data[0] - sentDbm), im: 0 };
    const read = (positioner && state[positioner.device]?.positioner) ?? HOME;
    const position = { azimuthDeg: read.azimuthDeg, elevationDeg: read.elevationDeg };
    if (positioner && !isNear(positioner.spec, read, position)) {
      throw unfit(
        `The campaign shifts "${positioner.device}" along a line.`,
        'A fit takes only angles: leave xM, yM and zM at 0.',
      );
    }
    const pattern = /^cut:(.+)/.exec(facts.tag)?.[1];
    return [{ position, codes, pattern, value, frequencyHz, hasPhase }];
  });
}

function importedReadings(snapshot: Snapshot, bench: Bench, patterns?: ReadonlyMap<string, Pattern>): Found[] {
  const { id, points, metrics } = snapshot.campaign;
  const names = metrics.map(({ name }) => name);
  const levels = names.filter((name) => /Db(m|fs)?$/.test(name));
  if (levels.length !== 1 || !points.every((params) => 'pattern' in params)) {
    const cure = `Import it with one measured column, and name the others ${COLUMNS.join(', ')}, as in --set columns=[azimuthDeg,pattern,powerDbm].`;
    throw unfit(`Campaign ${id} needs a column "pattern", and one level in dB or one complex column.`, cure);
  }
  if (!patterns) {
    throw unfit(`Campaign ${id} gives its patterns only by number.`, 'Name the file that lists them, with --patterns.');
  }
  const [level] = levels;
  const phase = names.find((name) => /phaseDeg$/i.test(name));
  const sentDbm = level.endsWith('Db') ? 0 : (bench.transmitter ?? bench.meter).spec.powerDbm;
  const rows = snapshot.rows<{ point: number; db: number | null; deg: number | null }>(
    `WITH measured AS (SELECT run_id, point, name, value FROM metrics WHERE campaign_id = ? AND estimator = 'measured')
     SELECT point, max(value) FILTER (WHERE name = ?) AS db, max(value) FILTER (WHERE name = ?) AS deg
     FROM measured GROUP BY run_id ORDER BY run_id`,
    level,
    phase ?? '',
  );
  return Array.from(rows, ({ point, db, deg }) => {
    const params = points[point];
    const pattern = formatParam(params.pattern);
    const codes = patterns.get(pattern);
    if (!codes) {
      throw unfit(`The file of patterns lacks pattern ${pattern}.`, `It has ${listNames([...patterns.keys()])}.`);
    }
    const position = {
      azimuthDeg: numberAt(params, 'azimuthDeg', 0),
      elevationDeg: numberAt(params, 'elevationDeg', 0),
    };
    if (!bench.positioner && travelDeg(position, HOME) > 0) {
      throw unfit(`Campaign ${id} has angles, and the rig has no positioner.`, 'Add one, and say what it carries.');
    }
    const value = phasor(phase ? (deg ?? NaN) / 360 : 0, dbToAmplitude((db ?? NaN) - sentDbm));
    const frequencyHz = numberAt(params, 'frequencyHz', bench.rig.carrierHz);
    return { position, codes, pattern, value, frequencyHz, hasPhase: phase !== undefined };
  });
}

/** A positioner's readings waver, so those within its tolerance are one position. Unnamed patterns count from 1. */
function withSharedStates(found: readonly Found[], { positioner }: Bench): Reading[] {
  const toleranceDeg = positioner?.spec.toleranceDeg ?? 0;
  const positions: Direction[] = [];
  const patterns = new Map<string, Pick<Reading, 'pattern' | 'codes'>>();
  const keys = new Map<Pattern, string>();
  return found.map(({ position: read, codes, pattern, value }) => {
    const position = positions.findLast((known) => travelDeg(known, read) < toleranceDeg / 2 + 1e-9) ?? read;
    if (position === read) positions.push(read);
    const key = keys.get(codes) ?? codes.join();
    const shared = patterns.get(key) ?? { codes, pattern: pattern ?? String(patterns.size + 1) };
    keys.set(codes, key);
    patterns.set(key, shared);
    return { position, value, ...shared };
  });
}

function nearestTo(wantedHz: number, frequenciesHz: readonly number[]): number {
  return frequenciesHz.reduce((best, next) => (Math.abs(next - wantedHz) < Math.abs(best - wantedHz) ? next : best));
}

function numberAt(params: JsonObject, key: string, otherwise: number): number {
  const value = params[key] ?? otherwise;
  if (typeof value === 'number') return value;
  throw unfit(`The column ${key} holds ${JSON.stringify(value)}.`, 'It must hold numbers: mend it, and import again.');
}

export function unfit(problem: string, cure: string): InputError {
  return new InputError({ code: 'CANNOT_FIT', problem, cure });
}
