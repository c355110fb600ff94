/** The values that a fit may change, and the twin that they stand for. */
import { range, valueAt } from '../../../core/arrays.js';
import { distanceM, unitVector, wavelengthM } from '../../../core/antennas/geometry.js';
import { directionOf, plus, type Pose } from '../../../core/antennas/pose.js';
import { powerOf, type Complex } from '../../../core/complex.js';
import { suggestName } from '../../../core/names.js';
import { dbToAmplitude, phaseTurns, phasor, powerToDb } from '../../../core/portable-math.js';
import { badSetting } from '../../../core/validation.js';
import { stateReflections, type ReflectionTable } from '../../../drivers/roles/surface.js';
import type { TwinConfig } from '../../../twin/config.js';
import type { Impairments } from '../../../twin/hardware/impairments.js';
import type { LinkTwin } from '../../../twin/response.js';
import type { MeasuredLink } from '../../../twin/scene/measured-link.js';
import { room } from '../../../twin/scene/room.js';
import { twinConfigOf } from '../../rig/rig.js';
import type { Bench } from './bench.js';
import type { Readings } from './readings.js';

const MAX_FITTED_STATES = 16;
const MIN_DB = -200;
const NEPERS_PER_DB = Math.LN10 / 20;
const DEG_PER_RADIAN = 180 / Math.PI;
const ANTENNAS = ['source', 'meter'] as const;
const AXES = ['row', 'column'] as const;
const GROUPS = [
  'poses',
  'states',
  'patternExponent',
  'coupling',
  'gain',
  'background',
  'elementGains',
  'stuckElements',
];

export type StuckElement = Impairments['stuckElements'][number];

export interface Parameter {
  /** A complex value is two, whose names end in `.re` and `.im`. */
  readonly name: string;
  readonly group: string;
  readonly start: number;
  /** How far from `start` it may well lie: the deviation of a Gaussian prior. It keeps in place what no reading fixes. */
  readonly spread: number;
}

export interface Model {
  readonly values: Readonly<Record<string, number>>;
  /** The natural logarithm of each element's gain, with the parts side by side. Without it, the rig's gains hold. */
  readonly logGains?: Float64Array;
  readonly stuckElements: readonly StuckElement[];
}

/** A model in the rig's own terms. */
export interface TwinValues {
  readonly poses: Readonly<Record<keyof Bench['placed'], Pose>>;
  readonly surface: Partial<Impairments>;
  readonly measured: MeasuredLink;
}

export class ModelSpace {
  readonly start: Model;
  /** The parameters that are fitted. */
  readonly free: readonly Parameter[];
  /** Whether a shift of all states only moves the background, so that two states must be held while fitting. */
  readonly statesFloat: boolean;
  readonly frequencyHz: number;
  private readonly config: TwinConfig;
  private readonly table: ReflectionTable;
  private readonly impairments: Impairments;
  private readonly measured?: MeasuredLink;

  /** @param fixed the names of groups and parameters that keep the rig's values */
  constructor(
    readonly bench: Bench,
    { readings, hasPhase, frequencyHz }: Readings,
    private readonly fixed: readonly string[],
  ) {
    const { rig, surface } = bench;
    this.frequencyHz = frequencyHz;
    this.config = twinConfigOf(rig);
    this.impairments = rig.devices[surface.device].twin;
    this.measured = rig.scene.settings.measured as MeasuredLink | undefined;
    const { states, frequenciesHz, stuckElements } = this.impairments;
    this.table = states ? { states, frequenciesHz } : surface.spec;
    const all = this.parameters();
    requireKnown(fixed, all);
    const absorbs = readings.some(({ codes }) => surface.spec.absorbing && codes.includes(this.table.states.length));
    const holdsStates = this.table.states.length > MAX_FITTED_STATES || fixed.some((name) => name.startsWith('states'));
    this.statesFloat = this.fits('background') && this.fits('gain') && !absorbs && !holdsStates;
    const turns = readings.some(({ position }) => position !== readings[0].position);
    const idle = [
      ...(this.table.states.length > MAX_FITTED_STATES ? ['states'] : []),
      ...(this.fits('gain') && !holdsStates ? ['states.0'] : []),
      ...(this.statesFloat ? ['states.1'] : []),
      ...(hasPhase && !this.fits('background') ? [] : ['gain.phaseDeg']),
      ...(turns ? [] : ['surface']),
    ];
    this.free = all.filter((parameter) => ![...fixed, ...idle].some((name) => isCalled(parameter, name)));
    this.start = {
      values: Object.fromEntries(all.map(({ name, start }) => [name, start])),
      logGains: this.fits('elementGains') ? new Float64Array(2 * this.elements) : undefined,
      stuckElements: this.fits('stuckElements') ? [] : stuckElements,
    };
  }

  get elements(): number {
    const { rows, columns } = this.bench.surface.spec.geometry;
    return rows * columns;
  }

  fits(group: string): boolean {
    return !this.fixed.includes(group);
  }

  /** Without the background, where that is fitted: each position's is solved for apart. */
  twinValues({ values, logGains, stuckElements }: Model): TwinValues {
    const { placed } = this.bench;
    const centreM = placed.surface.pose.positionM;
    const antenna = (name: (typeof ANTENNAS)[number]): Pose => {
      const towards = { azimuthDeg: values[`${name}.azimuthDeg`], elevationDeg: values[`${name}.elevationDeg`] };
      return {
        ...placed[name].pose,
        positionM: plus(centreM, unitVector(towards), Math.abs(values[`${name}.rangeM`])),
      };
    };
    const surface = {
      positionM: centreM,
      azimuthDeg: anglesOf(placed.surface.pose).azimuthDeg,
      elevationDeg: Math.min(90, Math.max(-90, values['surface.elevationDeg'])),
      rollDeg: values['surface.rollDeg'],
    };
    const parts = (part: number, factor: number): number[] | undefined =>
      logGains?.some(Boolean) ? range(this.elements).map((n) => factor * logGains[2 * n + part]) : undefined;
    return {
      poses: { source: antenna('source'), meter: antenna('meter'), surface },
      surface: {
        ...this.statesOf(values),
        patternExponent: Math.abs(values.patternExponent),
        neighbourCoupling: Object.fromEntries(AXES.map((axis) => [axis, polar(complexAt(values, `coupling.${axis}`))])),
        stuckElements: [...stuckElements].sort((a, b) => a.element - b.element),
        ...(logGains && { elementGainDb: parts(0, 1 / NEPERS_PER_DB), elementPhaseDeg: parts(1, DEG_PER_RADIAN) }),
      },
      measured: {
        between: [placed.source.name, placed.meter.name],
        frequencyHz: this.frequencyHz,
        ...this.gainOf(values),
        background: this.fits('background') ? [] : this.measured?.background,
      },
    };
  }

  twin(model: Model): LinkTwin {
    const { poses, surface, measured } = this.twinValues(model);
    const { placed, transmitter } = this.bench;
    const devices = { ...this.config.devices };
    const place = (name: string, pose: Pose, impairments?: Partial<Impairments>): void => {
      const device = devices[name];
      devices[name] = { ...device, pose, impairments: { ...device.impairments, ...impairments, pose: undefined } };
    };
    place(placed.surface.name, poses.surface, surface);
    place(placed.meter.name, poses.meter);
    const analyser = devices[placed.meter.name];
    if (transmitter) place(transmitter.device, poses.source);
    else if (analyser.source) {
      const source = { pose: poses.source, twin: { ...analyser.source.twin, pose: undefined } };
      devices[placed.meter.name] = { ...analyser, source };
    }
    const { scene } = this.config;
    return this.twinOf({ ...this.config, devices, scene: { ...scene, settings: { ...scene.settings, measured } } });
  }

  /** The fitted link in any rig that has this bench's devices. */
  twinOf(config: TwinConfig): LinkTwin {
    const { placed, positioner } = this.bench;
    const [from, via, to] = [placed.source.name, placed.surface.name, placed.meter.name];
    return {
      config,
      scene: room,
      link: { from, via, to, positioner: positioner?.device, frequencyHz: this.frequencyHz },
    };
  }

  private parameters(): Parameter[] {
    const { placed } = this.bench;
    const { patternExponent = 1, neighbourCoupling } = this.impairments;
    const real = (group: string, name: string, start: number, spread: number): Parameter => ({
      name,
      group,
      start,
      spread,
    });
    const complex = (group: string, name: string, { re, im }: Complex, spread: number): Parameter[] => [
      real(group, `${group}.${name}.re`, re, spread),
      real(group, `${group}.${name}.im`, im, spread),
    ];
    const states = stateReflections(this.table, this.frequencyHz);
    return [
      ...ANTENNAS.flatMap((name) => {
        const [atM, centreM] = [placed[name].pose.positionM, placed.surface.pose.positionM];
        const [{ azimuthDeg, elevationDeg }, rangeM] = [directionOf(plus(atM, centreM, -1)), distanceM(atM, centreM)];
        return [
          real('poses', `${name}.azimuthDeg`, azimuthDeg, 10),
          real('poses', `${name}.elevationDeg`, elevationDeg, 10),
          real('poses', `${name}.rangeM`, rangeM, rangeM / 10),
        ];
      }),
      real('poses', 'surface.elevationDeg', anglesOf(placed.surface.pose).elevationDeg, 5),
      real('poses', 'surface.rollDeg', placed.surface.pose.rollDeg, 5),
      real('patternExponent', 'patternExponent', patternExponent, 1),
      real('gain', 'gain.gainDb', this.measured?.gainDb ?? 0, 100),
      real('gain', 'gain.phaseDeg', this.measured?.phaseDeg ?? 0, 1000),
      ...this.table.states.flatMap((_, code) => complex('states', String(code), valueAt(states, code), 0.3)),
      ...AXES.flatMap((axis) => {
        const { gainDb = -Infinity, phaseDeg = 0 } = neighbourCoupling?.[axis] ?? {};
        return complex('coupling', axis, phasor(phaseDeg / 360, dbToAmplitude(gainDb)), 0.15);
      }),
    ];
  }

  /** The rig's table, with each state's change at the fitted frequency applied at all frequencies. */
  private statesOf(values: Model['values']): Pick<Impairments, 'states' | 'frequenciesHz'> {
    const states = this.table.states.map(({ gainDb, phaseDeg }, code) => {
      const [from, to] = [this.start.values, values].map((each) => polar(complexAt(each, `states.${code}`)));
      return {
        gainDb: gainDb.map((db) => Math.max(MIN_DB, db + to.gainDb - from.gainDb)),
        phaseDeg: phaseDeg.map((deg) => deg + to.phaseDeg - from.phaseDeg),
      };
    });
    return { states, frequenciesHz: [...this.table.frequenciesHz] };
  }

  /** The gain takes back the loss and the many turns of phase of a change in range, or no step could change that. */
  private gainOf(values: Model['values']): Pick<MeasuredLink, 'gainDb' | 'phaseDeg'> {
    let [gainDb, phaseDeg] = [values['gain.gainDb'], values['gain.phaseDeg']];
    for (const name of ANTENNAS) {
      const [fromM, toM] = [this.start.values[`${name}.rangeM`], Math.abs(values[`${name}.rangeM`])];
      if (this.fits('gain')) gainDb += 2 * powerToDb(toM / fromM);
      if (this.fits('gain') || this.fits('background'))
        phaseDeg += (360 * (toM - fromM)) / wavelengthM(this.frequencyHz);
    }
    return { gainDb, phaseDeg: phaseDeg % 360 };
  }
}

/** Whether it changes the way to and from the surface, and not what the surface reflects. */
export function changesChannel({ group }: Parameter): boolean {
  return group !== 'states' && group !== 'coupling';
}

export function withValues(model: Model, values: Model['values']): Model {
  return { ...model, values: { ...model.values, ...values } };
}

export function complexAt(values: Model['values'], name: string): Complex {
  return { re: values[`${name}.re`], im: values[`${name}.im`] };
}

export function polar(value: Complex): { gainDb: number; phaseDeg: number } {
  return { gainDb: Math.max(2 * MIN_DB, powerToDb(powerOf(value))), phaseDeg: 360 * phaseTurns(value) };
}

/** As users name it: both parts of a complex value are one. */
export function shownName({ name }: Parameter): string {
  return name.replace(/\.(re|im)$/, '');
}

function anglesOf({ positionM, facingM, azimuthDeg = 0, elevationDeg = 0 }: Pose): ReturnType<typeof directionOf> {
  return facingM ? directionOf(plus(facingM, positionM, -1)) : { azimuthDeg, elevationDeg };
}

function isCalled({ name, group }: Parameter, typed: string): boolean {
  return group === typed || `${name}.`.startsWith(`${typed}.`);
}

function requireKnown(fixed: readonly string[], all: readonly Parameter[]): void {
  const names = [
    ...new Set([...GROUPS, ...ANTENNAS, 'surface', ...all.filter(({ group }) => group !== 'gain').map(shownName)]),
  ];
  const stray = fixed.find((name) => !names.includes(name));
  if (stray !== undefined)
    throw badSetting(['fix'], `names "${stray}", which is not fitted.`, suggestName(stray, names));
}
