/** The error of the channel rebuilt from a RIS training's paths, over elements and band: Zhou et al., eqs. (104), (105). */
import { range, sizeOf, type ComplexArray } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import type { Statistic } from '../../core/statistics.js';
import { directChannel, risChannel } from '../../estimators/ris/channel.js';
import type { Paths } from '../../estimators/ris/paths.js';
import type { Route } from '../../estimators/ris/training.js';
import { errorScores } from './channel.js';
import { defineMetric, type Evidence, type Metric, type Score } from './metric.js';
import type { RisFrame } from './ris-paths.js';

/** Evenly spread, they average the error as all subcarriers would, for delays that spread over fewer samples. */
const SUBCARRIERS = 32;

interface Reference extends Required<Paths> {
  readonly frame: RisFrame;
}

type Scored = Evidence<Required<Paths>, Reference>;

function channelOf(
  { paths, directPaths }: Required<Paths>,
  route: Route,
  symbols: number,
  frame: RisFrame,
): ComplexArray {
  const { model, user, firstOnSamples } = frame;
  const [antennas, rows, columns] = frame.shape;
  const settings = {
    ...model,
    projectSamples: firstOnSamples + symbols * (model.zcLength + model.cyclicPrefixSamples),
    subcarriers: range(SUBCARRIERS).map((i) => ((i + 0.5) / SUBCARRIERS - 0.5) * model.zcLength),
  };
  const isOwn = (path: { user: number }): boolean => path.user === user;
  return route === 'ris'
    ? risChannel(paths.filter(isOwn), [rows, columns], settings)
    : directChannel(directPaths.filter(isOwn), antennas, settings);
}

/** Times are in symbols from the first with the surface on. The estimate is projected by its Doppler shifts. */
function errorAt({ result, reference }: Scored, route: Route, truthAt: number, estimateAt = truthAt) {
  const truth = channelOf(reference, route, truthAt, reference.frame);
  const error = energy(subtract(channelOf(result, route, estimateAt, reference.frame), truth));
  return { error, power: energy(truth), rmse: Math.sqrt(error / sizeOf(truth.shape)) };
}

function channelMetric(title: string, statistic: Statistic, score: (evidence: Scored) => Score | Score[]): Metric {
  return defineMetric<Required<Paths>, Reference>({
    title,
    statistic,
    axis: 'log',
    needs: { result: ['paths', 'directPaths'], reference: ['paths', 'directPaths', 'frame'] },
    score: (evidence) => (evidence.reference.frame.isSynchronized ? score(evidence) : undefined),
  });
}

/** At once, and as the curves `+N` and `+N-stale` for each of `scoreAfterSymbols`: projected that far, and not. */
function projectedRmse(title: string, route: Route): Metric {
  return channelMetric(title, 'rms', (evidence) => [
    { value: errorAt(evidence, route, 0).rmse },
    ...evidence.reference.frame.scoreAfterSymbols.flatMap((symbols) => [
      { value: errorAt(evidence, route, symbols).rmse, curve: `+${symbols}` },
      { value: errorAt(evidence, route, symbols, 0).rmse, curve: `+${symbols}-stale` },
    ]),
  ]);
}

export const surfaceRmse = projectedRmse('RMSE of the channel to the surface', 'ris');
export const directRmse = projectedRmse('RMSE of the direct channel', 'direct');

export const surfaceNmse = channelMetric('NMSE of the channel to the surface', 'mean', (evidence) => {
  const { error, power } = errorAt(evidence, 'ris', 0);
  return errorScores(error, power).nmse;
});
