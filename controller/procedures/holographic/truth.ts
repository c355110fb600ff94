import { reshape, type ComplexMatrix } from '../../../core/arrays.js';
import { coneAngleDeg } from '../../../core/antennas/geometry.js';
import { RecentValues } from '../../../core/memo.js';
import { badSetting } from '../../../core/validation.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import { isLags } from '../../../estimators/holographic/covariance.js';
import { nmseByMethod } from '../../../estimators/holographic/exact-nmse.js';
import { covarianceOf, type LocalScattering } from '../../../estimators/holographic/scattering.js';
import type { Fields } from '../../metrics/metric.js';
import { carrierOf, sentPowerMw } from '../captures.js';
import type { Capture, OracleDataset, Theory } from '../procedure.js';
import { soundingStarts } from '../sounding.js';
import { panelAt, TAGS, type HolographicSetup } from './setup.js';

/** The closed forms cost N² log N on a line and N³ on a panel, which above this would outweigh the simulation. */
const MAX_THEORY_ELEMENTS = 1024;

type HolographicTruth = {
  /** blocks × elements */
  readonly channel: ComplexMatrix;
  /** σ², after the pilot's gain. */
  readonly noisePower: number;
  /** Where the scene has it. */
  readonly scattering?: LocalScattering;
};

export async function holographicTruth(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: HolographicSetup,
): Promise<HolographicTruth> {
  const { transmitter, receiver, beamformer, grid, blocks, pilotLength } = setup;
  const starts = soundingStarts(captures, TAGS.present, setup);
  const { channel, noisePower, statistics } = await scene.truth({
    from: transmitter.device,
    to: (beamformer ?? receiver).device,
    carrierHz: carrierOf(starts[0]),
    timesS: starts.map(({ timeS }) => timeS),
    offsetsHz: [0],
    withoutPaths: true,
  });
  const panel = panelAt(starts[0], grid);
  return {
    channel: reshape(channel, [blocks, grid.rows * grid.columns]),
    noisePower: noisePower / (sentPowerMw(starts[0], transmitter) * pilotLength),
    scattering: statistics?.scattering && { panel, power: statistics.power, ...statistics.scattering },
  };
}

/** The true covariance in place of past blocks, with the true power and direction. The noise is still measured. */
export function knownCovariance({ grid }: HolographicSetup): OracleDataset {
  return {
    inputs: [grid.rows === 1 ? 'lags' : 'covariance'],
    reveal({ inputs, settings, references }, truth) {
      const { scattering } = truth as HolographicTruth;
      if (!scattering) {
        const cure = 'Use the scene local-scattering, or remove "data: known" from the estimators.';
        throw badSetting(['scene', 'kind'], 'has no covariance to give an estimator.', cure);
      }
      const covariance = covarianceOf(scattering);
      return {
        inputs: { samples: inputs.samples, [isLags(covariance) ? 'lags' : 'covariance']: covariance },
        settings: { ...settings, channelPower: scattering.power, angleDeg: centreDeg(scattering) },
        references,
      };
    },
  };
}

function centreDeg({ azimuth, elevation }: LocalScattering): number {
  return coneAngleDeg({ azimuthDeg: azimuth.angleDeg, elevationDeg: elevation.angleDeg });
}

const theories = new RecentValues<string, Theory>(128);

/** The exact NMSE of each method when it knows the covariance and the noise, on ideal hardware. */
export function holographicTheory(truth: Fields, { grid }: HolographicSetup): Theory {
  const { scattering, noisePower } = truth as HolographicTruth;
  if (!scattering || grid.rows * grid.columns > MAX_THEORY_ELEMENTS) return {};
  return theories.get(JSON.stringify([scattering, noisePower]), () => {
    const { panel, power } = scattering;
    const known = { rows: panel.rows, spacing: panel.spacing, channelPower: power, angleDeg: centreDeg(scattering) };
    const errors = Object.entries(nmseByMethod(covarianceOf(scattering), { ...known, noisePower }));
    return Object.fromEntries(errors.map(([method, value]) => [method, { nmse: { value }, exactNmse: { value } }]));
  });
}
