import { z } from 'zod';
import {
  formatShape,
  isNumericArray,
  range,
  reshape,
  slices,
  toComplex,
  type ComplexMatrix,
  type ComplexVector,
  type NumericArray,
} from '../../core/arrays.js';
import { steeredBeams } from '../../core/antennas/codebooks.js';
import { energy, scale } from '../../core/elementwise.js';
import { codeOf, InputError } from '../../core/errors.js';
import { angleSetting, elementCount, type Direction } from '../../core/antennas/geometry.js';
import { listNames } from '../../core/names.js';
import { powerToDb } from '../../core/portable-math.js';
import type { Pose } from '../../core/antennas/pose.js';
import { clippedShare, decodeSamples } from '../../core/samples.js';
import { badSetting, validate } from '../../core/validation.js';
import { appliedWeights, restingState } from '../../drivers/roles/beamformer.js';
import { AXES, positionOf, withinLimits, type Position, type PositionerState } from '../../drivers/roles/positioner.js';
import { change, type Bound, type RoleName, type RoleSpecs, type RoleStates } from '../../drivers/roles/roles.js';
import { patternAt } from '../../drivers/roles/surface.js';
import type { TransmitterState } from '../../drivers/roles/transmitter.js';
import { checkedStateFor } from './weights.js';
import { receivingSteps } from './beams.js';
import { fullScaleSignals } from './captures.js';
import { powerOfReading } from './metering.js';
import type { Capture, Run } from './procedure.js';
import { requireStorable } from './requirements.js';
import { beamMaker, illuminated, reflectedField } from './surface/beams.js';
import { patternSchema, resolvePattern } from './surface/written-patterns.js';
import { bareCarrier } from './tone.js';

/** Gives one action its turn on the rig. It may call the action again after a fault. */
export type Perform = <Result>(action: () => Promise<Result>) => Promise<Result>;

/** Whether a call ended with the devices in their acknowledged states, so that nothing has to be restored. */
export function isRefusal(error: unknown): boolean {
  return error instanceof InputError || ['LIMIT', 'POSITIONER_LIMIT', 'CANCELLED'].includes(codeOf(error) ?? '');
}

export interface HandleContext {
  readonly run: Run;
  readonly perform: Perform;
  /** Where the wave that a surface reflects comes from. */
  readonly sourcePose?: Pose;
}

/** One of these, or `phaseCodes` with `gainCodes`. */
export interface DeviceSetting {
  /** A surface's, in element order: row by row, from the bottom left as seen from the front. */
  readonly codes?: ArrayLike<number>;
  /** One code for every element of a surface. */
  readonly all?: number | 'absorbing';
  /** A surface's codes as an experiment writes them: in hexadecimal, from the top left. */
  readonly hex?: string;
  /** A beamformer's, chain by chain and then port by port. */
  readonly phaseCodes?: ArrayLike<number>;
  /** By default no attenuation. */
  readonly gainCodes?: ArrayLike<number>;
  /** Chains × elements: what a beamformer is to multiply each signal by. It takes the nearest codes. */
  readonly weights?: NumericArray;
  /** A receiver's. */
  readonly gainDb?: number;
}

export interface TransmitOptions {
  /** Channels × samples, or the samples of one channel, sent in a loop. By default a bare carrier. */
  readonly waveform?: NumericArray;
  /** For a waveform of unit mean power; by default the rig's. */
  readonly powerDbm?: number;
}

export interface SteerTarget extends Partial<Direction> {
  /** Where a surface focuses; by default far away. */
  readonly rangeM?: number;
}

export interface CancelOptions {
  /** Cuts the call short, with the error `CANCELLED`. A positioner stops, and all else stays as it is. */
  readonly signal?: AbortSignal;
}

export interface CaptureOptions {
  /** Start where a looped waveform of this length starts. */
  readonly alignSamples?: number;
  /** What the log calls the capture. */
  readonly tag?: string;
}

export interface LevelOptions {
  /** What the log calls the reading. */
  readonly tag?: string;
  /** By default true. */
  readonly log?: boolean;
}

/** A meter's or a receiver's reading as one number. */
export interface Level {
  readonly device: string;
  /** A network analyser's is the mean of |S21|² over its sweep. A receiver's is that of its strongest channel. */
  readonly value: number;
  readonly unit: 'dBm' | 'dBFS' | 'dB';
  /** Whether a receiver's ADC reached the end of its range, which makes the value too low. */
  readonly clipped: boolean;
  readonly capture: Capture;
}

const LEVEL_SAMPLES = 1024;

const ROLE_OF_SETTING = {
  codes: 'surface',
  all: 'surface',
  hex: 'surface',
  phaseCodes: 'beamformer',
  weights: 'beamformer',
  gainDb: 'receiver',
} as const;

const array = z.custom<NumericArray>(
  (value) => isNumericArray(value) && value.data.every(Number.isFinite),
  'Give an array of finite numbers.',
);
const transmitSchema = z.strictObject({ waveform: array.optional(), powerDbm: z.number().optional() });
const steerSchema = z.strictObject({
  azimuthDeg: angleSetting.default(0),
  elevationDeg: angleSetting.default(0),
  rangeM: z.number().positive().optional(),
});
const moveSchema = z.strictObject(Object.fromEntries(AXES.map((axis) => [axis, z.number().optional()])));
const tagSchema = z.string().min(1);
const levelSchema = z.strictObject({ tag: tagSchema.default('level'), log: z.boolean().default(true) });
const captureSchema = z.strictObject({
  samples: z.int().min(1),
  alignSamples: z.int().min(1).optional(),
  tag: tagSchema.default('capture'),
});

/** One device, driven by hand or by a program. Each call checks its input, waits for settling, and is logged. */
export class DeviceHandle {
  /** @internal */
  constructor(
    readonly name: string,
    private readonly bound: readonly Bound[],
    private readonly context: HandleContext,
  ) {}

  /** What the rig says of each role that it fills. */
  get specs(): Partial<RoleSpecs> {
    return Object.fromEntries(this.bound.map(({ role, spec }) => [role, spec]));
  }

  /** What it has last acknowledged, by role. */
  get state(): Partial<RoleStates> {
    return this.context.run.state[this.name];
  }

  /** Resolves with the state that the device acknowledged, which may be rounded. */
  async set(setting: DeviceSetting): Promise<RoleStates['surface' | 'beamformer' | 'receiver']> {
    const keys = Object.keys(setting).filter((key) => key !== 'gainCodes' || !setting.phaseCodes);
    if (keys.length !== 1 || !Object.hasOwn(ROLE_OF_SETTING, keys[0])) {
      const cure = `Give one of ${listNames(Object.keys(ROLE_OF_SETTING))}.`;
      throw badSetting([this.name], `cannot be set to { ${keys.join(', ')} }.`, cure);
    }
    const role = ROLE_OF_SETTING[keys[0] as keyof typeof ROLE_OF_SETTING];
    if (role === 'surface') return this.apply(role, (surface) => ({ codes: this.patternOf(setting, surface) }));
    if (role === 'beamformer') return this.apply(role, (beamformer) => this.shifterCodesOf(setting, beamformer));
    const gainDb = validate(z.number(), setting.gainDb, [this.name, 'gainDb']);
    return this.apply(role, () => ({ ...this.held(role), gainDb }));
  }

  /** Points every chain of a beamformer, or a surface's reflection, in a direction of the device's own frame. */
  async steer(target: SteerTarget): Promise<RoleStates['surface' | 'beamformer']> {
    const aim = validate(steerSchema, target, [this.name]);
    const { run, sourcePose } = this.context;
    if (this.specs.surface) {
      return this.apply('surface', (surface) => ({
        codes: beamMaker(illuminated(surface, sourcePose, run.carrierHz))(aim),
      }));
    }
    return this.apply('beamformer', (beamformer) => {
      if (aim.rangeM) throw badSetting([this.name, 'rangeM'], 'is given, but only a surface focuses.', 'Leave it out.');
      const beams = steeredBeams(beamformer.spec.geometry, run.carrierHz, [aim]);
      return receivingSteps(beamformer, beams, [range(beamformer.spec.chains).fill(0)])[0][0].state;
    });
  }

  /** Resolves with the position read back once it is at rest. An axis that is left out stays where it is. */
  async move(target: Partial<Position>, { signal }: CancelOptions = {}): Promise<PositionerState> {
    const given = Object.entries(validate(moveSchema, target, [this.name])).filter(([, value]) => value !== undefined);
    const positioner = this.as('positioner');
    const { spec } = positioner;
    return this.acknowledged('positioner', (run) => {
      const held = this.held('positioner');
      // A reading may lie just beyond a limit at which the axis stands.
      const staying = positionOf(spec, (axis) => withinLimits(spec, axis, held[axis] ?? 0));
      return run.apply([change(positioner, { ...staying, ...Object.fromEntries(given) })], signal);
    });
  }

  /** A waveform above unit mean power is scaled down and its power raised to match, so that the rig's limits hold. */
  async transmit(options: TransmitOptions = {}): Promise<TransmitterState> {
    const transmitter = this.as('transmitter');
    const { waveform: given, powerDbm = transmitter.spec.powerDbm } = validate(transmitSchema, options, [this.name]);
    const waveform = given ? this.matrixOf('waveform', given, transmitter.spec.channels) : bareCarrier(transmitter);
    const strongest = Math.max(...slices(waveform).map(energy)) / waveform.shape[1];
    const excess = strongest > 1 + 1e-6 ? strongest : 1;
    const levelDb = powerDbm - transmitter.spec.powerDbm + powerToDb(excess);
    const scaled = scale(waveform, 1 / Math.sqrt(excess));
    return this.acknowledged('transmitter', (run) => run.transmit(transmitter, scaled, levelDb));
  }

  async switchOff(): Promise<TransmitterState> {
    const transmitter = this.as('transmitter');
    return this.acknowledged('transmitter', (run) => run.silence(transmitter));
  }

  /** A power meter's level in its unit, or a network analyser's S21 at each point of its sweep. */
  async read(tag = 'reading'): Promise<number | ComplexVector> {
    const meter = this.as('meter');
    const { run, perform } = this.context;
    validate(tagSchema, tag, [this.name, 'tag']);
    const values = decodeSamples(await perform(() => run.capture(tag, { meter })));
    return values.kind === 'real' ? values.data[0] : reshape(values, [values.data.length / 2]);
  }

  /** Channels × samples, as fractions of the converter's full scale. */
  async capture(samples: number, options: CaptureOptions = {}): Promise<ComplexMatrix> {
    const receiver = this.as('receiver');
    const { run, perform } = this.context;
    const { tag, ...request } = validate(captureSchema, { samples, ...options }, [this.name]);
    requireStorable(receiver, request.samples, [this.name, 'samples']);
    const capture = await perform(() => run.capture(tag, { receiver, ...request }));
    return reshape(toComplex(decodeSamples(capture)), [receiver.spec.channels, request.samples]);
  }

  async level(options: LevelOptions = {}): Promise<Level> {
    const { tag, log } = validate(levelSchema, options, [this.name]);
    const { run, perform } = this.context;
    if (this.specs.meter || !this.specs.receiver) {
      const meter = this.as('meter');
      const capture = await perform(() => run.capture(tag, { meter }, { log }));
      const unit = meter.spec.unit === 'ratio' ? 'dB' : meter.spec.unit;
      return { device: this.name, value: powerToDb(powerOfReading(capture)), unit, clipped: false, capture };
    }
    const receiver = this.as('receiver');
    const capture = await perform(() => run.capture(tag, { receiver, samples: LEVEL_SAMPLES }, { log }));
    const dbfs = powerToDb(Math.max(...slices(fullScaleSignals(capture)).map(energy)) / LEVEL_SAMPLES);
    const level = { device: this.name, clipped: clippedShare(capture) > 0, capture };
    const [{ fullScaleDbm }, { gainDb = 0 } = {}] = [receiver.spec, capture.state[this.name].receiver];
    if (fullScaleDbm === undefined) return { ...level, value: dbfs, unit: 'dBFS' };
    return { ...level, value: dbfs + fullScaleDbm - gainDb, unit: 'dBm' };
  }

  /** Chains × elements: what its present codes multiply each element's signal by. A surface's include its illumination. @internal */
  apertureWeights(): ComplexMatrix {
    if (!this.specs.surface) return appliedWeights(this.as('beamformer').spec, this.held('beamformer'));
    const { run, sourcePose } = this.context;
    return reflectedField(illuminated(this.as('surface'), sourcePose, run.carrierHz), patternAt(this.held('surface')));
  }

  private as<Name extends RoleName>(role: Name): Bound<Name> {
    const found = this.bound.find((each): each is Bound<Name> => each.role === role);
    if (found) return found;
    const roles = listNames(this.bound.map((each) => each.role));
    const cure = `Ask that of a device that the rig gives the role "${role}".`;
    throw new InputError({ code: 'WRONG_ROLE', problem: `"${this.name}" is no ${role}: it is a ${roles}.`, cure });
  }

  private apply<Name extends RoleName>(
    role: Name,
    stateOf: (bound: Bound<Name>) => RoleStates[Name],
  ): Promise<RoleStates[Name]> {
    const bound = this.as(role);
    return this.acknowledged(role, (run) => run.apply([change(bound, stateOf(bound))]));
  }

  private acknowledged<Name extends RoleName>(role: Name, act: (run: Run) => Promise<void>): Promise<RoleStates[Name]> {
    const { run, perform } = this.context;
    return perform(async () => {
      await act(run);
      return this.held(role);
    });
  }

  private held<Name extends RoleName>(role: Name): RoleStates[Name] {
    return this.context.run.state[this.name][role] as RoleStates[Name];
  }

  private patternOf({ codes, ...written }: DeviceSetting, surface: Bound<'surface'>): readonly number[] {
    const { geometry, states, absorbing } = surface.spec;
    if (codes !== undefined)
      return this.codesOf('codes', codes, elementCount(geometry), states.length + Number(absorbing));
    const lit = illuminated(surface, undefined, this.context.run.carrierHz);
    return resolvePattern(validate(patternSchema, written, [this.name]), lit, [this.name]);
  }

  private shifterCodesOf(setting: DeviceSetting, { spec }: Bound<'beamformer'>): RoleStates['beamformer'] {
    if (setting.weights !== undefined) {
      const weights = validate(array, setting.weights, [this.name, 'weights']);
      return checkedStateFor(spec, this.matrixOf('weights', weights, spec.chains, elementCount(spec.geometry)));
    }
    const resting = restingState(spec);
    const { phaseCodes, gainCodes = resting.gainCodes } = setting;
    return {
      phaseCodes: this.codesOf('phaseCodes', phaseCodes, resting.phaseCodes.length, 1 << spec.phaseBits),
      gainCodes: this.codesOf('gainCodes', gainCodes, resting.gainCodes.length, 1 << spec.gainBits),
    };
  }

  private codesOf(key: string, given: ArrayLike<number> | undefined, count: number, levels: number): number[] {
    const cure = (): string => `Give ${count} whole numbers from 0 to ${levels - 1}, in one flat list.`;
    if (given?.length !== count) throw badSetting([this.name, key], `has ${given?.length ?? 0} values.`, cure());
    const codes: number[] = [];
    for (let index = 0; index < count; index++) {
      const code = given[index];
      if (!(Number.isInteger(code) && code >= 0 && code < levels))
        throw badSetting([this.name, key, index], `is ${JSON.stringify(code)}.`, cure());
      codes.push(code | 0); // V8 writes integers as JSON much faster than the same values as floats
    }
    return codes;
  }

  /** With one row, a vector will do. */
  private matrixOf(key: string, given: NumericArray, rows: number, columns?: number): ComplexMatrix {
    const shape = given.shape.length === 1 ? [1, ...given.shape] : given.shape;
    const fits = shape.length === 2 && shape[0] === rows && shape[1] > 0 && shape[1] === (columns ?? shape[1]);
    if (fits) return reshape(toComplex(given), [rows, shape[1]]);
    const cure = `Give the shape ${formatShape([rows, columns ?? 'samples'])}.`;
    throw badSetting([this.name, key], `has the shape ${formatShape(given.shape)}.`, cure);
  }
}
