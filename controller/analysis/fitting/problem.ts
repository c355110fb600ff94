/**
 * A model's errors on some readings, and their slopes. Each position's background is solved for inside, and its
 * directions are taken out of the slopes: variable projection, with Kaufman's Jacobian.
 */
import { range, valueAt, type ComplexVector } from '../../../core/arrays.js';
import type { Direction } from '../../../core/antennas/geometry.js';
import { powerOf, times, type Complex } from '../../../core/complex.js';
import { phasor } from '../../../core/portable-math.js';
import type { Pattern } from '../../../drivers/roles/surface.js';
import { channelsAt, reflectionsOf, responseOf } from '../../../twin/response.js';
import type { SurfaceChannel } from '../../../twin/world.js';
import { backgroundOfPhasors, backgroundOfSizes, NO_BACKGROUND, type Background } from './background.js';
import { changesChannel, withValues, type Model, type ModelSpace, type Parameter } from './model.js';
import type { Reading } from './readings.js';

/** Of a parameter's spread, for finite differences. */
const NUDGE = 1e-5;

/** The readings at one position. */
export interface Station {
  readonly position: Direction;
  readonly readings: readonly Reading[];
}

export interface Evaluation {
  readonly model: Model;
  /** By station. */
  readonly channels: readonly SurfaceChannel[];
  readonly backgrounds: readonly Background[];
  /** By pattern. */
  readonly reflections: readonly ComplexVector[];
  /** By station and reading: the twin's response, without the background. */
  readonly fields: readonly (readonly Complex[])[];
  /** Measured less modelled: one for each size, or two for each complex reading. */
  readonly errors: Float64Array;
}

/** The change of the twin's response, by station and reading. */
type Change = (station: number, reading: number) => Complex;

export function stationsOf(readings: readonly Reading[]): Station[] {
  const stations = new Map<Direction, Reading[]>();
  for (const reading of readings) {
    if (!stations.get(reading.position)?.push(reading)) stations.set(reading.position, [reading]);
  }
  return Array.from(stations, ([position, readings]) => ({ position, readings }));
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** target += factor · source */
export function addMultiple(target: Float64Array, source: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

export class Problem {
  readonly patterns: readonly Pattern[];
  readonly rows: number;
  /** The rows that are left once the backgrounds have taken theirs. */
  readonly freedom: number;
  /** By station and reading: its place in `patterns`. */
  private readonly entries: readonly (readonly number[])[];

  constructor(
    readonly space: ModelSpace,
    readonly stations: readonly Station[],
    readonly hasPhase: boolean,
  ) {
    const readings = stations.flatMap((station) => station.readings);
    this.patterns = [...new Set(readings.map(({ codes }) => codes))];
    const places = new Map(this.patterns.map((codes, index) => [codes, index]));
    this.entries = stations.map((station) => station.readings.map(({ codes }) => places.get(codes) ?? 0));
    this.rows = readings.length * (hasPhase ? 2 : 1);
    this.freedom = Math.max(1, this.rows - (space.fits('background') ? stations.length * (hasPhase ? 3 : 2) : 0));
  }

  /** @param channels those of a model that differs only in what the surface reflects */
  evaluate(model: Model, channels = this.channelsOf(model)): Evaluation {
    const reflections = reflectionsOf(this.space.twin(model), this.patterns);
    const fields = this.entries.map((entries, s) =>
      entries.map((entry) => responseOf(channels[s], reflections[entry])),
    );
    const solve = this.hasPhase ? backgroundOfPhasors : backgroundOfSizes;
    const errors: number[] = [];
    const backgrounds = this.stations.map(({ readings }, s) => {
      const values = readings.map(({ value }) => value);
      const background = this.space.fits('background') ? solve(fields[s], values) : NO_BACKGROUND;
      const unturn = phasor(-background.turns);
      values.forEach((value, i) => {
        const [modelled, measured] = [sum(fields[s][i], background.field), times(value, unturn)];
        if (this.hasPhase) errors.push(measured.re - modelled.re, measured.im - modelled.im);
        else errors.push(value.re - Math.sqrt(powerOf(modelled)));
      });
      return background;
    });
    return { model, channels, backgrounds, reflections, fields, errors: Float64Array.from(errors) };
  }

  /** How the modelled rows change when each parameter grows by its spread. */
  slopes(at: Evaluation, parameters: readonly Parameter[]): Float64Array[] {
    const rowsOf = this.projector(at);
    return parameters.map((parameter) => {
      const { name, spread } = parameter;
      const model = withValues(at.model, { [name]: at.model.values[name] + NUDGE * spread });
      const channels = changesChannel(parameter) ? this.channelsOf(model) : at.channels;
      const reflections = changesChannel(parameter)
        ? at.reflections
        : reflectionsOf(this.space.twin(model), this.patterns);
      return rowsOf((s, i) => {
        const { re, im } = responseOf(channels[s], reflections[this.entries[s][i]]);
        return { re: (re - at.fields[s][i].re) / NUDGE, im: (im - at.fields[s][i].im) / NUDGE };
      });
    });
  }

  /** The same for each of `logGains`, whose slope is the element's own share of the response. */
  gainSlopes(at: Evaluation): Float64Array[] {
    const rowsOf = this.projector(at);
    return range(this.space.elements).flatMap((element) => {
      const share: Change = (s, i) =>
        times(valueAt(at.channels[s].cascade, element), valueAt(at.reflections[this.entries[s][i]], element));
      return [rowsOf(share), rowsOf((s, i) => quarterTurn(share(s, i)))];
    });
  }

  private channelsOf(model: Model): readonly SurfaceChannel[] {
    return channelsAt(
      this.space.twin(model),
      this.stations.map(({ position }) => position),
    );
  }

  /** From a change of the responses to the change of the rows that no background can take up. */
  private projector({ fields, backgrounds }: Evaluation): (change: Change) => Float64Array {
    const projectors = fields.map((own, s) => {
      // A size follows only the part of a change that lies along the whole field.
      const along = own.map((field) => unit(sum(field, backgrounds[s].field)));
      const rowsOf = (change: (reading: number) => Complex): Float64Array => {
        const rows = new Float64Array(own.length * (this.hasPhase ? 2 : 1));
        for (let i = 0; i < own.length; i++) {
          const { re, im } = change(i);
          if (!this.hasPhase) rows[i] = re * along[i].re + im * along[i].im;
          else [rows[2 * i], rows[2 * i + 1]] = [re, im];
        }
        return rows;
      };
      const directions = [rowsOf(() => ({ re: 1, im: 0 })), rowsOf(() => ({ re: 0, im: 1 }))];
      if (this.hasPhase) directions.push(rowsOf((i) => quarterTurn(own[i])));
      const basis = this.space.fits('background') ? orthonormal(directions) : [];
      return (change: Change) =>
        without(
          basis,
          rowsOf((i) => change(s, i)),
        );
    });
    return (change) => {
      const all = new Float64Array(this.rows);
      let first = 0;
      for (const project of projectors) {
        const rows = project(change);
        all.set(rows, first);
        first += rows.length;
      }
      return all;
    };
  }
}

function sum(a: Complex, b: Complex): Complex {
  return { re: a.re + b.re, im: a.im + b.im };
}

function unit(value: Complex): Complex {
  const size = Math.sqrt(powerOf(value)) || 1;
  return { re: value.re / size, im: value.im / size };
}

function quarterTurn({ re, im }: Complex): Complex {
  return { re: -im, im: re };
}

/** In place. */
function without(basis: readonly Float64Array[], vector: Float64Array): Float64Array {
  for (const direction of basis) addMultiple(vector, direction, -dot(direction, vector));
  return vector;
}

function orthonormal(vectors: readonly Float64Array[]): Float64Array[] {
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const before = dot(vector, vector);
    const left = dot(without(basis, vector), vector);
    if (left > 1e-12 * before) basis.push(vector.map((part) => part / Math.sqrt(left)));
  }
  return basis;
}
