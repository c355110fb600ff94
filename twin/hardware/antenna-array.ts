import { tabulate, valueAt, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { hadamard } from '../../core/elementwise.js';
import { elementPositionsM, type Vector3 } from '../../core/antennas/geometry.js';
import { byIdentity, RecentValues } from '../../core/memo.js';
import { mixField, noiseMixerOf, type Mixer, type Network, type Outputs } from '../../core/signal/mixing.js';
import { exp, phasor } from '../../core/portable-math.js';
import type { Frame } from '../../core/antennas/pose.js';
import type { Random } from '../../core/signal/random.js';
import { elementsByPort, type Antennas } from '../../drivers/roles/antennas.js';
import { shiftersOf, type BeamformerSpec, type Shifter } from '../../drivers/roles/beamformer.js';
import type { ElementPattern } from '../scene/element-pattern.js';
import type { Ray } from '../scene/renderer.js';
import type { SceneNode, Trajectory } from '../scene/scene.js';
import type { Timeline } from '../timeline.js';
import { couplingOf, type Coupling } from './coupling.js';
import { distribute } from './distribution.js';
import { driftDeg } from './drift.js';
import { elementGains, shifterGains } from './elements.js';
import type { Impairments } from './impairments.js';
import { PhaseShifters, type Transient } from './phase-shifters.js';

export interface ArrayDesign {
  readonly name: string;
  readonly antennas: Antennas;
  readonly beamformer?: BeamformerSpec;
  readonly impairments: Impairments;
  /** Where it really stands, with every positioner at 0. */
  readonly restFrame: Frame;
  readonly trajectory?: Trajectory;
  readonly cellAreaM2?: number;
  readonly pattern?: ElementPattern;
  readonly sampleRateHz: number;
}

/** What reaches an array during one capture. */
export interface Illumination {
  readonly rays: readonly Ray[];
  readonly samples: number;
  readonly carrierHz: number;
  readonly noisePower: number;
}

/** Antenna elements and the analog network between them and the RF chains: phase shifters, or a plain cable each. */
export class AntennaArray implements SceneNode {
  readonly name: string;
  readonly positionsM: readonly Vector3[];
  readonly restFrame: Frame;
  frame: Frame;
  /** Its own, and that of any stage that is moving it. */
  trajectory?: Trajectory;
  readonly ownTrajectory?: Trajectory;
  readonly pattern?: ElementPattern;
  readonly patternExponent?: number;
  readonly cellAreaM2?: number;
  readonly shifters?: PhaseShifters;
  private readonly chains: number;
  private readonly branches: readonly Shifter[];
  private readonly branchElements: Int32Array;
  /** The fixed gain of each branch's element and shifter. */
  private readonly fixedGains: ComplexVector;
  /** With the drift so far. */
  private branchGains: ComplexVector;
  private mixerOf = this.mixers();
  private readonly noiseMixerOf = byIdentity((mixer: Mixer) => noiseMixerOf(mixer, this.positionsM.length));
  private readonly cables: Transient;
  private readonly couplings = new RecentValues<number, Coupling>(2);
  private readonly heard = new RecentValues<number, (response: ComplexVector) => ComplexVector>(2);

  /** @param random draws the elements' fixed errors */
  constructor(
    private readonly design: ArrayDesign,
    random: Random,
  ) {
    const { name, antennas, beamformer, impairments, sampleRateHz } = design;
    const wiring = impairments.wiring ?? antennas.wiring;
    this.name = name;
    this.positionsM = elementPositionsM(antennas.geometry);
    this.frame = this.restFrame = design.restFrame;
    this.trajectory = this.ownTrajectory = design.trajectory;
    this.pattern = design.pattern;
    this.patternExponent = impairments.patternExponent;
    this.cellAreaM2 = design.cellAreaM2;
    this.shifters = beamformer && new PhaseShifters(beamformer, impairments.settlingTimeS * sampleRateHz);
    this.chains = beamformer?.chains ?? this.positionsM.length;
    this.branches = beamformer
      ? shiftersOf({ ...beamformer, wiring })
      : elementsByPort({ ...antennas, wiring }).map((element, chain) => ({ chain, element }));
    this.branchElements = Int32Array.from(this.branches, ({ element }) => element);
    const gains = elementGains(this.positionsM.length, impairments, random);
    const byBranch = tabulate([this.branches.length], (index) => valueAt(gains, this.branches[index].element));
    this.branchGains = this.fixedGains = beamformer
      ? hadamard(
          byBranch,
          shifterGains(this.branches.length, beamformer.phaseBits, impairments, random.fork('shifters')),
        )
      : byBranch;
    this.cables = { settled: tabulate([this.chains], () => ({ re: 1, im: 0 })), timeConstantSamples: 0 };
  }

  /** Makes it as it is after so many runs. */
  age(ordinal: number): void {
    const { impairments } = this.design;
    if (impairments.driftDegPerRun.length === 0 && !impairments.phaseJump) return;
    const drifts = tabulate(this.fixedGains.shape, (branch) =>
      phasor(driftDeg(impairments, this.branches[branch].chain, ordinal) / 360),
    );
    this.branchGains = hadamard(this.fixedGains, drifts);
    this.mixerOf = this.mixers();
  }

  /** Lends `use` the chains' signals, chains × samples. Noise enters at each element, before the weights. */
  receive<Result>(
    { rays, samples, carrierHz, noisePower }: Illumination,
    timeline: Timeline,
    noise: Random,
    use: (chains: Outputs) => Result,
  ): Result {
    if (this.shifters?.state.table) throw new RangeError('a table of states serves only for transmitting');
    const waves = this.coupled(rays, carrierHz);
    const network = this.network(this.shifters?.transient(timeline) ?? this.cables, samples);
    return mixField(network, { shape: [this.positionsM.length, samples], waves, noise, noisePower }, use);
  }

  /** What the elements radiate, elements × samples, under each of the table's states and at rest, once settled. */
  transmit(waveform: ComplexMatrix, carrierHz: number): ComplexMatrix[] {
    return (this.shifters?.settledWeights() ?? [this.cables.settled]).map((weights) =>
      this.couple(
        distribute(waveform, this.branches, hadamard(weights, this.branchGains), this.positionsM.length),
        carrierHz,
      ),
    );
  }

  private network({ settled, excess, timeConstantSamples }: Transient, samples: number): Network {
    const mixer = this.mixerOf(settled);
    // While the weights settle, the covariance changes from sample to sample, so the noise cannot be drawn at the chains.
    if (excess) {
      const shares = tabulate([samples], (n) => ({ re: exp(-n / timeConstantSamples), im: 0 }));
      return { mixer, leftover: { mixer: this.mixerOf(excess), shares } };
    }
    const isAtChains = this.design.impairments.noiseAt === 'chains' && this.shifters;
    return isAtChains ? { mixer, noiseMixer: this.noiseMixerOf(mixer) } : { mixer };
  }

  /** The network under each set of weights, for as long as the branches keep their gains. */
  private mixers(): (weights: ComplexVector) => Mixer {
    return byIdentity((weights) => ({
      outputs: this.chains,
      rows: this.branchElements,
      weights: hadamard(weights, this.branchGains),
    }));
  }

  /** A block of fading brings the same response to many captures. */
  private coupled(rays: readonly Ray[], carrierHz: number): readonly Ray[] {
    if (this.design.impairments.couplingDb === undefined) return rays;
    const hear = this.heard.get(carrierHz, () => byIdentity((response) => this.couple(response, carrierHz)));
    return rays.map(({ response, signal, firstSample }) => ({ response: hear(response), signal, firstSample }));
  }

  private couple<Signals extends ComplexVector | ComplexMatrix>(signals: Signals, carrierHz: number): Signals {
    const { antennas, impairments } = this.design;
    return this.couplings.get(carrierHz, () => couplingOf(antennas.geometry, impairments, carrierHz))(signals);
  }
}
