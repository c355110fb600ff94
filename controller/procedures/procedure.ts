import type { z } from 'zod';
import type { ComplexMatrix, NamedArrays } from '../../core/arrays.js';
import { InputError, type KeyPath, type Warning } from '../../core/errors.js';
import { suggestName } from '../../core/names.js';
import type { Random } from '../../core/signal/random.js';
import type { PositionerState } from '../../drivers/roles/positioner.js';
import type { CaptureRequest, TimedSamples } from '../../drivers/roles/receiver.js';
import type { Position } from '../../drivers/roles/positioner.js';
import type { Bound, Change, RigState, RoleName } from '../../drivers/roles/roles.js';
import type { TruthSource } from '../../drivers/roles/scene.js';
import type { AxisLengths } from '../../estimators/estimator.js';
import type { Fields, Score } from '../metrics/metric.js';
import type { EstimatorEntry } from './estimator-entry.js';

/** Finds the devices that fill a role. Each call refuses the rig, with the reason, if it cannot be met. */
export interface RoleFinder {
  one<Name extends RoleName>(role: Name): Bound<Name>;
  optional<Name extends RoleName>(role: Name): Bound<Name> | undefined;
  all<Name extends RoleName>(role: Name): Bound<Name>[];
  /** The beamformer that feeds a receiver, if one does. */
  feeding(receiver: Bound<'receiver'>): Bound<'beamformer'> | undefined;
}

export interface Preparation<Settings> {
  readonly settings: Settings;
  readonly roles: RoleFinder;
  readonly carrierHz: number;
  readonly sampleRateHz: number;
  /** What to ask the truth about, if the twin's scene has a source of its own. */
  readonly beacon?: string;
  /** The experiment's. */
  readonly folder: string;
  /** The arrays of a file that a setting names, relative to the experiment. */
  readonly readArrays: (file: string, path: KeyPath) => Promise<NamedArrays>;
  /** @internal The `Policy` of that name, whose type is built on this one. */
  readonly loadPolicy: (name: string, path: KeyPath) => Promise<unknown>;
  /**
   * Refuses an estimator that does not exist, settings that it does not take, or `inputs` that it cannot work from.
   * After `prepare`, its limits are checked too, against the `outline` of the dataset that has its label.
   */
  readonly checkEstimator: (entry: EstimatorEntry, path: KeyPath, inputs?: readonly string[]) => Promise<void>;
}

export interface Capture extends TimedSamples {
  readonly device: string;
  readonly tag: string;
  /** What every device had acknowledged. */
  readonly state: RigState;
}

export interface IqRecording extends CaptureRequest {
  readonly receiver: Bound<'receiver'>;
}

/** What is recorded at each step: IQ samples, or one reading of a meter. */
export type Recording = IqRecording | { readonly meter: Bound<'meter'> };

const RECORDING_KEYS = ['receiver', 'samples', 'alignSamples', 'report', 'meter'];

/** No compiler has checked a plugin's recording, and a misspelt key would change what is measured without a word. */
export function checkRecording(recording: Recording): void {
  const refuse = (problem: string, cure: string): never => {
    throw new InputError({ code: 'BAD_RECORDING', problem: `The procedure's recording ${problem}`, cure });
  };
  const given = Object(recording) as Partial<Record<string, unknown>>;
  const unknown = Object.keys(given).find((key) => !RECORDING_KEYS.includes(key));
  if (unknown !== undefined) refuse(`has the unknown key "${unknown}".`, suggestName(unknown, RECORDING_KEYS));
  if (!('device' in Object('meter' in given ? given.meter : given.receiver)))
    refuse('names no device.', 'Give { receiver, samples } or { meter }, with a role that "prepare" took.');
  if ('meter' in given) return;
  for (const [key, count] of Object.entries({ samples: given.samples, alignSamples: given.alignSamples ?? 0 })) {
    if (!Number.isInteger(count) || Number(count) < 0)
      refuse(`has ${key}: ${JSON.stringify(count)}.`, 'It must be a whole number of samples.');
  }
}

export interface MoveInProgress {
  /** Where it is now. Later captures carry that state. */
  read(): Promise<PositionerState>;
  /** Waits until it is at rest. It fails the run if that is not at its target. */
  finish(): Promise<void>;
}

/** What a procedure does in one run. Retries, settling, stamping, saving and switching off happen behind it. */
export interface Run {
  /** Keyed by seed, point and trial. */
  readonly random: Random;
  /** Counts from 0 at each sweep point. */
  readonly trial: number;
  /** What every device has acknowledged so far. */
  readonly state: RigState;
  /** What `sequence` has recorded so far. */
  readonly captures: readonly Capture[];
  /** What the devices are tuned to. */
  readonly carrierHz: number;
  /** Moves every device to another carrier, until the end of the run. Beams and patterns keep their codes. */
  tune(carrierHz: number): Promise<void>;
  /** Seconds since the run started: on the twin's clock, and on the wall's where any device is real. */
  now(): Promise<number>;
  /** Lets time pass: on the twin's clock, and on the wall's where any device is real. A signal cuts it short. */
  wait(seconds: number, signal?: AbortSignal): Promise<void>;
  /** Loops a waveform (channels × samples) until the next call or the end of the run, at `levelDb` over nominal power. */
  transmit(transmitter: Bound<'transmitter'>, waveform: ComplexMatrix, levelDb?: number): Promise<void>;
  /** Switches a transmitter off. A run starts with all of them off. */
  silence(transmitter: Bound<'transmitter'>): Promise<void>;
  /** Switches every source off, a network analyser's too, and stops every positioner. @internal */
  makeSafe(): Promise<void>;
  /**
   * Sets states and waits until they have settled. A positioner that does not reach its target fails the run.
   * A signal stops it on its way.
   */
  apply(changes: readonly Change[], signal?: AbortSignal): Promise<void>;
  /** Sets a positioner off and does not wait for it, so that the run can measure on the way. */
  startMove(target: Change<'positioner'>): Promise<MoveInProgress>;
  /**
   * Records one capture under each step's states, each with its real start time. A surface's patterns run as a table
   * on its clock where it has tables and the receiver is synchronized; all else is stepped. For one long capture
   * across a table, give one step whose state is a `RunningTable`.
   */
  sequence(tag: string, steps: readonly (readonly Change[])[], recording: Recording): Promise<Capture[]>;
  /** Records one capture under the present states, and logs it unless `log` is false. It does not reach `assemble`. */
  capture(tag: string, recording: Recording, options?: { readonly log?: boolean }): Promise<Capture>;
  /** Logs a value at once, under the estimator `measured`. A run may log many of one name. */
  logMetric(name: string, value: number): Promise<void>;
  /** Logs each value as the metric `series.NAME`, beside `series.timeS`. Give the same names each time. */
  logSeries(timeS: number, values: Readonly<Record<string, number>>): Promise<void>;
  /** Lets go of the captures that `sequence` has kept. They stay in the log, and do not reach `assemble`. */
  forgetCaptures(): void;
  /** Gives metrics values to score, such as totals of captures that were not kept. They are logged with the truth. */
  addReferences(values: Fields): void;
  /** For scoring a long run as it goes, and never for steering it. Undefined where that listener is real. */
  truthFor(listener: string): TruthSource | undefined;
  warn(code: string, message: string): void;
  /** @internal As in `Preparation`. */
  loadPolicy(name: string): Promise<unknown>;
  /** Records captures one after another for the log alone. None stays in memory or reaches `assemble`. */
  stream(tag: string, count: number, recording: Recording): Promise<void>;
  /** Starts one of several alternatives. In the twin, each starts at the moment at which the first did. */
  branch(name: string): Promise<void>;
  /** Runs an estimator to steer by. If it fails, the user is warned and the result is undefined. */
  estimate(entry: EstimatorEntry, dataset: Dataset): Promise<Fields | undefined>;
}

/** What one estimator is given. */
export interface Dataset {
  readonly inputs: NamedArrays;
  /** What the rig knows, such as `spacing`. An estimator gets those that it has, unless its entry sets them. */
  readonly settings: Fields;
  /** Measurements to score against, such as held-out beams. No estimator sees them. */
  readonly references?: Fields;
  /** Why this run's captures give no inputs. Its estimators fail with that, and the campaign goes on. */
  readonly failure?: Error;
}

/** The part of a dataset that is known before it is measured. */
export interface Outline {
  readonly lengths: AxisLengths;
  readonly settings?: Fields;
}

/** A dataset for genie baselines: the procedure's first, with the truth in place of some of what was measured. */
export interface OracleDataset {
  /** The inputs that the truth supplies. */
  readonly inputs: readonly string[];
  /** Throws an `InputError` if the scene does not know them. */
  reveal(measured: Dataset, truth: Fields): Dataset;
}

/** By name, and then by metric. */
export type Theory = Readonly<Record<string, Readonly<Record<string, Score | undefined>>>>;

/** A program that a procedure starts. */
export interface Program {
  readonly command: readonly string[];
  /** Where it starts. */
  readonly folder: string;
  /** Its source. A campaign goes on only while these are unchanged. */
  readonly files: readonly { readonly path: string; readonly sha256: string }[];
}

export interface PreparedPoint<Setup> {
  readonly carrierHz: number;
  readonly setup: Setup;
}

/** A lab protocol. `Setup` is plain data and is logged, so that captures can be assembled again without the rig. */
export interface Procedure<Settings extends z.ZodObject = z.ZodObject, Setup extends object = object> {
  /** One named `levelDb` or `…LevelDb` is over the transmitters' nominal power, and is checked against their limits. */
  readonly settings: Settings;
  /** What an experiment gets that names none. */
  readonly defaults: { readonly estimators: readonly string[]; readonly metrics: readonly string[] };
  /** Further default metrics, by its settings as they are written. */
  metricsFor?(settings: Fields): readonly string[];
  /** Takes the roles that it needs and works out a sweep point, or refuses it. No device has been touched yet. */
  prepare(preparation: Preparation<z.output<Settings>>): Setup | Promise<Setup>;
  /** What the sweep as a whole may get wrong, though each of its points is allowed. */
  warnings?(points: readonly PreparedPoint<Setup>[]): Warning[];
  /** Where `measure` turns the positioner, if it does. */
  positionOf?(setup: Setup): Position | undefined;
  /** The program that `measure` will start. Its hashes are logged, and `resume` checks them. */
  programOf?(setup: Setup): Program | undefined;
  /** The datasets that `assemble` will give, with the names of their inputs. */
  provides(setup: Setup): Readonly<Record<string, readonly string[]>>;
  /** Lets planning refuse an estimator that would fail on the dataset `data` in every run. */
  outline?(setup: Setup, data: string): Outline | undefined;
  /** @internal In place of `outline` for the estimators of `checkEstimator`, where their datasets are not the scored ones. */
  steeringOutline?(setup: Setup, label: string): Outline | undefined;
  /** The datasets that its settings leave out, each with the cure for an estimator that wants it. */
  withholds?(setup: Setup): Readonly<Record<string, string>>;
  measure(run: Run, setup: Setup): Promise<void>;
  /** Pure. An estimator gets the dataset named by its `data`, its label or its name, or else the first. */
  assemble(captures: readonly Capture[], setup: Setup): Readonly<Record<string, Dataset>>;
  /** What a run is scored against, and its `oracle` inputs. Called only when the receivers were simulated. */
  truth?(scene: TruthSource, captures: readonly Capture[], setup: Setup): Promise<Fields>;
  /** Further datasets, by name. An estimator that takes one is refused where there is no truth. */
  oracleDatasets?(setup: Setup): Readonly<Record<string, OracleDataset>>;
  /** Closed forms for the same run, logged as `theory:NAME`. Called only with the result of `truth`. */
  theory?(truth: Fields, setup: Setup): Theory;
}

export function defineProcedure<Settings extends z.ZodObject, Setup extends object>(
  procedure: Procedure<Settings, Setup>,
): Procedure<Settings, Setup> {
  return procedure;
}
