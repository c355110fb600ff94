import { complexArray, range, tabulate, valueAt, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { hadamard, scale, subtract } from '../../core/elementwise.js';
import { RecentValues } from '../../core/memo.js';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';
import type { Random } from '../../core/signal/random.js';
import { elementsByPort } from '../../drivers/roles/antennas.js';
import {
  patternAt,
  stateReflections,
  uniformPattern,
  type Pattern,
  type ReflectionTable,
  type SurfaceSpec,
  type SurfaceState,
} from '../../drivers/roles/surface.js';
import type { Reflector, ReflectorSpan } from '../scene/reflector.js';
import type { SceneNode } from '../scene/scene.js';
import type { Slot, Timeline } from '../timeline.js';
import { elementGains } from './elements.js';
import type { Impairments } from './impairments.js';
import { withNeighbours } from './neighbours.js';
import { SETTLED_AFTER } from './phase-shifters.js';

export interface SurfaceDesign {
  readonly node: SceneNode;
  readonly spec: SurfaceSpec;
  readonly impairments: Impairments;
  readonly sampleRateHz: number;
}

interface Switching {
  /** Undefined at a run's first change, which owes nothing to the run before. */
  readonly from?: Pattern;
  readonly to: SurfaceState;
  readonly atSamples: number;
}

/** A surface's code registers and table, and what its elements really reflect. */
export class SurfaceHardware {
  state: SurfaceState;
  private readonly table: ReflectionTable;
  private readonly gains: ComplexVector;
  /** For each element, the one whose code its cable really brings. */
  private readonly sources: number[] = [];
  private readonly stuck: (number | undefined)[];
  private readonly lastSwitch: Slot<Switching> = {};
  private readonly byFrequency = new RecentValues<number, Float64Array>(4096);

  /** @param random draws the elements' fixed errors */
  constructor(
    readonly design: SurfaceDesign,
    random: Random,
  ) {
    const { spec, impairments } = design;
    const { states, frequenciesHz, efficiency, wiring, stuckElements, stuckShare } = impairments;
    const ports = elementsByPort(spec);
    this.state = { codes: uniformPattern(spec, 0) };
    this.table = states ? { states, frequenciesHz } : spec;
    const drawn = scale(elementGains(ports.length, impairments, random), Math.sqrt(efficiency));
    const listed = impairments.elementGainDb ?? impairments.elementPhaseDeg;
    this.gains = listed ? hadamard(drawn, listedGains(ports.length, impairments)) : drawn;
    (wiring ?? ports).forEach((element, port) => (this.sources[element] = ports[port]));
    this.stuck = ports.map(() => {
      const [luck, code] = [random.uniform(), random.integer(spec.states.length)];
      return luck < stuckShare ? code : undefined;
    });
    for (const { element, code } of stuckElements) this.stuck[element] = code;
  }

  set(state: SurfaceState, timeline: Timeline): void {
    const [last, atSamples] = [timeline.recall(this.lastSwitch), timeline.nowSamples];
    timeline.remember(this.lastSwitch, { from: last && patternAt(last.to, atSamples), to: state, atSamples });
    this.state = state;
  }

  reflector(timeline: Timeline): Reflector {
    const last = timeline.recall(this.lastSwitch);
    return { node: this.design.node, spanAt: (sample, carrierHz) => this.spanAt(sample, carrierHz, last) };
  }

  /** Elements × codes: what each element reflects when it is told each code: among its like, or else in `pattern`. */
  reflections(carrierHz: number, pattern?: Pattern): ComplexMatrix {
    const { spec } = this.design;
    const codes = spec.states.length + Number(spec.absorbing);
    const byCode = range(codes).map((code) => this.coefficients(uniformPattern(spec, code), carrierHz));
    const coupled = pattern && this.design.impairments.neighbourCoupling && this.coefficients(pattern, carrierHz);
    return tabulate([this.sources.length, codes], (at) => {
      const [element, code] = [Math.floor(at / codes), at % codes];
      return valueAt(coupled && pattern[element] === code ? coupled : byCode[code], element);
    });
  }

  /** Each change is taken to start from a pattern that had settled. */
  private spanAt(sample: number, carrierHz: number, last: Switching | undefined): ReflectorSpan {
    const { state } = this;
    const coefficients = this.coefficients(patternAt(state, sample), carrierHz);
    let [from, startSample, endSample] = [last?.from, last?.atSamples ?? 0, Infinity];
    if ('table' in state) {
      const entryStart = state.dwellSamples * Math.floor(sample / state.dwellSamples);
      endSample = entryStart + state.dwellSamples;
      if (entryStart > startSample) [from, startSample] = [patternAt(state, entryStart - 1), entryStart];
    }
    const timeConstantSamples = this.design.impairments.settlingTimeS * this.design.sampleRateHz;
    const settledSample = startSample + SETTLED_AFTER * timeConstantSamples;
    if (!from || timeConstantSamples === 0 || sample >= settledSample) return { coefficients, endSample };
    const excess = subtract(this.coefficients(from, carrierHz), coefficients);
    return {
      coefficients,
      endSample: Math.min(endSample, settledSample),
      transient: { excess, startSample, timeConstantSamples },
    };
  }

  /** What each element reflects under a pattern, once it has settled. */
  coefficients(codes: Pattern, carrierHz: number): ComplexVector {
    const { sources, stuck, design } = this;
    const states = this.byFrequency.get(carrierHz, () => stateReflections(this.table, carrierHz).data);
    const own = complexArray([sources.length]);
    for (let element = 0; element < sources.length; element++) {
      const at = 2 * (stuck[element] ?? codes[sources[element]]);
      if (at === states.length) continue; // the absorbing code
      own.data[2 * element] = states[at];
      own.data[2 * element + 1] = states[at + 1];
    }
    const { neighbourCoupling } = design.impairments;
    if (neighbourCoupling) own.data.set(withNeighbours(own.data, design.spec.geometry.columns, neighbourCoupling));
    return hadamard(this.gains, own);
  }
}

function listedGains(elements: number, { elementGainDb, elementPhaseDeg }: Impairments): ComplexVector {
  return tabulate([elements], (n) => phasor((elementPhaseDeg?.[n] ?? 0) / 360, dbToAmplitude(elementGainDb?.[n] ?? 0)));
}
