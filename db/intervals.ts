/** Reduces the runs of one sweep point to a figure and its 95% confidence interval. */
import { dbToPower, powerToDb } from '../core/portable-math.js';
import type { Statistic } from '../core/statistics.js';

/** The values that a quantity can take: from 0 up, from 0 to 1, or degrees that wrap. Without one, any number. */
export type Domain = 'nonNegative' | 'share' | 'angle';

/** For a metric that states none, a logarithmic axis or the unit in its name tells. */
export function domainOf(metric: { name: string; axis: 'linear' | 'log'; domain?: Domain }): Domain | undefined {
  if (metric.domain) return metric.domain;
  if (metric.axis === 'log') return 'nonNegative';
  return metric.name.endsWith('Deg') ? 'angle' : undefined;
}

export interface Sample {
  readonly domain?: Domain;
  /** An amount, such as a level or a count, is no share of runs, even where all its values are 0 or 1. */
  readonly isAmount?: boolean;
  readonly values: readonly number[];
  readonly weights: readonly number[];
}

/** Each is null where the runs are too few to tell. */
export interface Interval {
  readonly value: number | null;
  readonly low: number | null;
  readonly high: number | null;
}

/** Inside this file, NaN stands for unknown. */
type Figures = [value: number, low: number, high: number];

const TAIL = 0.025;
const Z = 1.959963984540054;
const STUDENT_T = [NaN, 12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157];

/** The 97.5% point of Student's t. Past the table, Abramowitz and Stegun's series 26.7.5, good to 1e-5. */
function studentT(freedom: number): number {
  if (freedom < STUDENT_T.length) return STUDENT_T[freedom];
  const terms = [
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
    (79 * Z ** 9 + 776 * Z ** 7 + 1482 * Z ** 5 - 1920 * Z ** 3 - 945 * Z) / 92160,
  ];
  return terms.reduce((sum, term, i) => sum + term / freedom ** (i + 1), Z);
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The ratio estimator Σwy / Σw, whose variance is n/(n − 1) · Σw²(y − ȳ)² / (Σw)². */
function weightedMean({ values, weights }: Sample): Figures {
  const n = weights.filter((weight) => weight > 0).length;
  if (n === 0) return [NaN, NaN, NaN];
  const total = sum(weights);
  const constant = values.every((value) => value === values[0]); // then rounding must not invent a spread
  const mean = constant ? values[0] : sum(values.map((value, i) => value * weights[i])) / total;
  const scatter = sum(values.map((value, i) => ((weights[i] / total) * (value - mean)) ** 2));
  const margin = studentT(n - 1) * Math.sqrt((scatter * n) / (n - 1));
  return [mean, mean - margin, mean + margin];
}

/** Wilson's score interval, which unlike Student's keeps a width when every run succeeds. */
function proportion(outcomes: readonly number[]): Figures {
  const n = outcomes.length;
  const share = sum(outcomes) / n;
  if (n < 2) return [share, NaN, NaN];
  const centre = (n * share + Z ** 2 / 2) / (n + Z ** 2);
  const margin = (Z * Math.sqrt(n * share * (1 - share) + Z ** 2 / 4)) / (n + Z ** 2);
  return [share, share === 0 ? 0 : centre - margin, share === 1 ? 1 : centre + margin];
}

function mean(sample: Sample): Figures {
  const { values, weights, domain, isAmount } = sample;
  if (!isAmount && values.every((value, i) => (value === 0 || value === 1) && weights[i] === 1))
    return proportion(values);
  const [value, low, high] = weightedMean(sample);
  if (domain === undefined || domain === 'angle') return [value, low, high];
  return [value, value < 0 ? low : Math.max(low, 0), domain === 'share' ? Math.min(high, 1) : high];
}

function meanThrough(convert: (value: number) => number, restore: (mean: number) => number) {
  return ({ values, weights }: Sample): Figures =>
    weightedMean({ values: values.map(convert), weights }).map(restore) as Figures;
}

/** Each phase is taken within half a turn of their resultant, so that 179° and −179° average to 180°. */
function unwrap({ values, weights }: Sample): Sample {
  const part = (wave: (radians: number) => number): number =>
    sum(values.map((value, i) => weights[i] * wave((value * Math.PI) / 180)));
  const resultant = (Math.atan2(part(Math.sin), part(Math.cos)) * 180) / Math.PI;
  const centre = resultant + 360 * Math.round((values[0] - resultant) / 360); // in the turn that the values use
  return { values: values.map((value) => value - 360 * Math.round((value - centre) / 360)), weights };
}

/** Angles that span more than a turn have been unwrapped already. */
function wraps({ values, domain }: Sample): boolean {
  if (domain !== 'angle') return false;
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return values.every((value) => value - least <= 360);
}

/** How many of n sorted values lie at or below the lower bound of a quantile: the most with P(B < count) ≤ 2.5%. */
function lowerRank(n: number, probability: number): number {
  let logMass = n * Math.log1p(-probability); // of the binomial B, at `rank`
  let rank = 0;
  for (let below = Math.exp(logMass); below <= TAIL; below += Math.exp(logMass)) {
    logMass += Math.log(((n - rank) / (rank + 1)) * (probability / (1 - probability)));
    rank++;
  }
  return rank;
}

/** Interpolates between neighbours, as NumPy does. The bounds are order statistics, and assume no distribution. */
function quantile(probability: number) {
  return ({ values }: Sample): Figures => {
    const sorted = Float64Array.from(values).sort();
    const n = sorted.length;
    const place = (n - 1) * probability;
    const [under, over] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return [
      under + (over - under) * (place % 1),
      sorted[lowerRank(n, probability) - 1] ?? NaN,
      sorted[n - lowerRank(n, 1 - probability)] ?? NaN,
    ];
  };
}

const REDUCERS: Readonly<Record<Statistic, (sample: Sample) => Figures>> = {
  mean,
  rms: meanThrough(
    (value) => value * value,
    (square) => Math.sqrt(Math.max(square, 0)),
  ),
  powerMean: meanThrough(dbToPower, (power) => (power > 0 ? powerToDb(power) : NaN)),
  phaseMean: (sample) => weightedMean(unwrap(sample)),
  median: quantile(0.5),
  p10: quantile(0.1),
  p90: quantile(0.9),
};

export function reduceRuns(statistic: Statistic, sample: Sample): Interval {
  const figures = REDUCERS[statistic](statistic !== 'rms' && wraps(sample) ? unwrap(sample) : sample);
  const [value, low, high] = figures.map((figure) => (Number.isFinite(figure) ? figure : null));
  return { value, low, high };
}
