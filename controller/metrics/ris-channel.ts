/** The error of the channel rebuilt from a RIS training's paths, over elements and band: Zhou et al., eqs. (104), (105). */
import { range, type ComplexArray } from '../../core/arrays.js';
import { energy, subtract } from '../../core/elementwise.js';
import { powerToDb } from '../../core/portable-math.js';
import { directChannel, risChannel } from '../../estimators/ris/channel.js';
import type { Paths } from '../../estimators/ris/paths.js';
import type { Route } from '../../estimators/ris/training.js';
import { errorScores } from './channel.js';
import { defineMetric, type Metric, type Score } from './metric.js';
import type { RisFrame } from './ris-paths.js';

/** Evenly spread, they average the error as all subcarriers would, for delays that spread over fewer samples. */
const SUBCARRIERS = 32;

interface Reference extends Required<Paths> {
  readonly frame: RisFrame;
}

/** Times are in symbols from the first with the surface on. */
interface Comparison {
  readonly route: Route;
  readonly estimateAt: number;
  readonly truthAt: number;
}

interface Errors {
  readonly error: number;
  readonly power: number;
  readonly values: number;
}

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

function channelMetric(
  description: Pick<Metric, 'title' | 'statistic' | 'axis'>,
  { route, estimateAt, truthAt }: Comparison,
  scoreOf: (errors: Errors) => Score,
): Metric {
  return defineMetric<Required<Paths>, Reference>({
    ...description,
    needs: { result: ['paths', 'directPaths'], reference: ['paths', 'directPaths', 'frame'] },
    score({ result, reference }) {
      const { frame } = reference;
      if (!frame.isSynchronized) return undefined;
      const truth = channelOf(reference, route, truthAt, frame);
      const error = energy(subtract(channelOf(result, route, estimateAt, frame), truth));
      return scoreOf({ error, power: energy(truth), values: truth.data.length / 2 });
    },
  });
}

/** The estimate projected by its Doppler shifts to `truthAt`, unless `estimateAt` holds it back. */
export function channelRmse(route: Route, truthAt: number, estimateAt = truthAt): Metric {
  const when = truthAt === 0 ? '' : `, ${truthAt} symbols on${estimateAt === truthAt ? '' : ', not projected'}`;
  const title = `RMSE of the ${route === 'ris' ? 'channel to the surface' : 'direct channel'}${when}`;
  return channelMetric(
    { title, statistic: 'rms', axis: 'log' },
    { route, estimateAt, truthAt },
    ({ error, values }) => ({
      value: Math.sqrt(error / values),
    }),
  );
}

const AT_ONCE: Comparison = { route: 'ris', estimateAt: 0, truthAt: 0 };

export const channelNmse = channelMetric(
  { title: 'NMSE of the channel to the surface', statistic: 'mean', axis: 'log' },
  AT_ONCE,
  ({ error, power }) => errorScores(error, power).nmse,
);

export const medianChannelNmseDb = channelMetric(
  { title: 'NMSE of the channel to the surface (dB)', statistic: 'median', axis: 'linear' },
  AT_ONCE,
  ({ error, power }) => ({ value: powerToDb(error / power) }),
);
