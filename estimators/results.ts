/** What each built-in estimator and prediction gives. The catalog has the compiler check them against this. */
import type { ComplexArray, ComplexCube, ComplexMatrix, ComplexVector, RealArray } from '../core/arrays.js';
import type { Direction } from '../core/antennas/geometry.js';
import type { AngleResult } from './angles/find-angles.js';
import type { IssacResult } from './issac/issac.js';
import type { CascadedLsResult } from './ris/cascaded-ls.js';
import type { RisDeviations } from './ris/bound.js';
import type { ZcSageResult } from './ris/zc-sage.js';
import type { CovarianceResult } from './wideband/covariance.js';

export interface EstimatorResults {
  readonly bartlett: AngleResult;
  readonly capon: AngleResult;
  readonly music: AngleResult;
  readonly 'root-music': AngleResult;
  readonly esprit: AngleResult;
  readonly 'ml-directions': AngleResult;
  readonly manifold: ManifoldResult;
  readonly issac: IssacResult;
  readonly 'issac-tone': IssacToneResult;
  readonly 'best-beam': BestBeamResult;
  readonly ls: { readonly channel: ComplexVector };
  readonly 'array-response': ArrayResponseResult;
  readonly holographic: HolographicResult;
  readonly 'pilot-ls': PilotResult;
  readonly 'pilot-mmse': PilotResult & { readonly totalPower: number[]; readonly mse: number[] };
  readonly 'pilot-blind': PilotResult & { readonly totalPower: number[] };
  readonly covariance: CovarianceResult & { readonly method: string };
  readonly 'covariance-genie': CovarianceResult;
  readonly 'training-rank': { readonly kruskalBound: number };
  readonly 'wideband-channel': WidebandChannelResult;
  readonly 'zc-ml': ZcSageResult;
  readonly 'zc-sage': ZcSageResult;
  readonly 'cascaded-ls': CascadedLsResult;
  readonly qam: QamResult;
}

export interface PredictionResults {
  readonly issac: IssacPrediction;
  readonly holographic: { readonly nmse: Readonly<Record<string, number>>; readonly lags: ComplexVector };
  readonly 'pilot-contamination': ContaminationPrediction;
  readonly ruler: RulerPrediction;
  readonly 'direction-crb': Readonly<Record<'azimuthStdDeg' | 'elevationStdDeg', (number | null)[]>>;
  readonly 'ris-crb': { readonly std: RisDeviations; readonly integratedSnrDb: number; readonly maxDopplerHz: number };
}

export interface IssacToneResult extends AngleResult {
  /** In the order of `anglesDeg`. They lack one common complex factor. */
  readonly relativeGains: ComplexVector;
  readonly unexplainedDb: number;
  readonly toneOffsetHz: number;
  readonly toneHz: number;
}

export interface ManifoldResult {
  /** elements × points */
  readonly manifold: ComplexMatrix;
  readonly manifoldAzimuthsDeg: RealArray;
  readonly manifoldElevationsDeg: RealArray;
  /** Of the weakest point's response over its own error. */
  readonly manifoldSnrDb: number;
  readonly carrierHz?: number;
}

export interface BestBeamResult {
  readonly bestBeam: number;
  readonly bestPowerDb: number;
  /** By beam. */
  readonly powerDb: number[];
  /** Where the beams' angles are given. */
  readonly anglesDeg?: number[];
  /** Where their elevations are given too: the best beam's direction, and every beam's. */
  readonly directions?: Direction[];
  readonly beamDirections?: Direction[];
  readonly spectrum?: { readonly anglesDeg: number[]; readonly powerDb: number[] };
}

export interface QamResult {
  readonly modulation: 'qpsk' | '16-qam' | '64-qam';
  /** frames × payload symbols, scaled to a constellation of unit mean power. A lost frame's are 0. */
  readonly symbols: ComplexMatrix;
  /** Null for a lost frame. */
  readonly frameStartsSamples: (number | null)[];
  /** How fast the receiver's sample clock runs against the transmitter's. */
  readonly clockErrorPpm?: number;
  /** How far above the receiver's carrier the signal lies. */
  readonly carrierOffsetHz?: number;
}

export interface ArrayResponseResult {
  readonly response: ComplexMatrix;
  readonly uncertaintyDeg: number;
  /** The shifters' codes turn the phase backwards. */
  readonly lagging: boolean;
}

export interface HolographicResult {
  readonly method: string;
  /** Of the same shape as the samples. */
  readonly channel: ComplexArray;
  /** With `method=dft`. */
  readonly binPowers?: Float64Array;
  /** With `solver=cg`. */
  readonly iterations?: number;
  readonly converged?: boolean;
}

export interface PilotResult {
  readonly channels: ComplexMatrix;
}

export interface WidebandChannelResult {
  readonly method: string;
  readonly pathCount: number;
  readonly anglesDeg: readonly number[];
  /** With `method=dg`. */
  readonly delaysSamples?: number[];
  readonly effectiveNoisePower: number;
  readonly channel: ComplexCube;
}

export interface IssacPrediction {
  readonly mse: Readonly<Record<'ls' | 'issac', number>>;
  readonly nrmse: Readonly<Record<'ls' | 'issac', number>>;
  readonly snrDb: Readonly<Record<'ls' | 'issac' | 'bound', number>>;
  readonly snrGap: number;
  readonly snrGapLimit: number;
  /** The pilots that LS needs for the same SNR. With one path no number is enough. */
  readonly lsPilotLength: number | null;
}

export interface ContaminationPrediction {
  readonly totalPower: number;
  readonly mse: Readonly<Record<'ls' | 'mmse' | 'blind', number>>;
  readonly mseFloor: Readonly<Record<'ls' | 'mmse' | 'blind', number>>;
  readonly blindToMmse: number;
}

export interface RulerPrediction {
  readonly elements: number;
  readonly marks: readonly number[];
  readonly count: number;
  readonly complete: boolean;
  readonly missingLags: number[];
  readonly lowerBound: number;
  readonly kruskalBound?: number;
  readonly wichmann?: { readonly r: number; readonly s: number };
  readonly differenceSet?: readonly number[];
  /** With `hybrid`. */
  readonly analogPhasesDeg?: RealArray<readonly [number, number, number]>;
  readonly digital?: readonly [number, number];
}
