import { describe, expect, it } from 'vitest';
import { range } from '../../core/arrays.js';
import { Random } from '../../core/signal/random.js';
import { STATISTICS } from '../../core/statistics.js';
import { domainOf, reduceRuns } from '../../db/intervals.js';

const reduce = (statistic, values, weights = values.map(() => 1)) => reduceRuns(statistic, { values, weights });
const within = (domain, statistic, values) => reduceRuns(statistic, { values, weights: values.map(() => 1), domain });

describe('reducing runs to a figure', () => {
  it('weighs runs, squares for rms, and averages decibels as powers', () => {
    expect(reduce('mean', [2, 6], [3, 1]).value).toBeCloseTo(3, 12);
    expect(reduce('rms', [1, -7]).value).toBeCloseTo(5, 12);
    expect(reduce('powerMean', [0, 10]).value).toBeCloseTo(10 * Math.log10(5.5), 12);
  });

  it('takes zeros for a share of runs only where they are no amount', () => {
    const zeros = { values: Array(20).fill(0), weights: Array(20).fill(1) };
    expect(reduceRuns('mean', zeros).high).toBeCloseTo(1.96 ** 2 / (20 + 1.96 ** 2), 4);
    expect(reduceRuns('mean', { ...zeros, isAmount: true })).toEqual({ value: 0, low: 0, high: 0 });
  });

  it('averages phases round the circle, in the turn that they are given in', () => {
    const phaseOf = (values) => reduceRuns('phaseMean', { values, weights: values.map(() => 1) });
    const margin = (4.302653 * 2) / Math.sqrt(3); // Student's t, for a standard deviation of 2°
    const [value, low, high] = [179, 179 - margin, 179 + margin].map((figure) => expect.closeTo(figure, 5));
    expect(phaseOf([177, 179, -179])).toEqual({ value, low, high });
    expect(phaseOf([270]).value).toBe(270);
  });

  it.each([
    [2, 12.7062],
    [10, 2.26216],
    [12, 2.20099],
    [50, 2.00958],
  ])('uses the tabulated t for %i runs', (n, t) => {
    const values = range(n).map((i) => (i % 2 ? 1 : -1)); // a mean of 0, with a standard error of 1/√(n − 1)
    expect(reduce('mean', values).high * Math.sqrt(n - 1)).toBeCloseTo(t, 4);
  });

  it('bounds the median of 100 by the 40th and 61st, as the sign test does', () => {
    const values = range(100).map((i) => 100 - i);
    expect(reduce('median', values)).toEqual({ value: 50.5, low: 40, high: 61 });
  });

  it('gives null where the runs are too few', () => {
    for (const statistic of STATISTICS) {
      expect(reduce(statistic, [])).toEqual({ value: null, low: null, high: null });
      expect(reduce(statistic, [3])).toEqual({ value: expect.closeTo(3, 12), low: null, high: null });
    }
    expect(reduce('median', range(5))).toEqual({ value: 2, low: null, high: null });
    expect(reduce('p90', range(20)).high).toBeNull();
  });

  it('cuts no bound of a gain whose runs happen to lie between 0 and 1', () => {
    const [low, high] = [-1, 1].map((side) => expect.closeTo(0.75 + side * 12.7062 * 0.25, 4));
    expect(reduce('mean', [0.5, 1])).toEqual({ value: 0.75, low, high });
  });

  it.each(['mean', 'median'])('takes the %s of any angle round the circle', (statistic) => {
    const domain = domainOf({ name: 's21Deg', axis: 'linear' });
    expect(within(domain, statistic, [178.6, -179.2]).value).toBeCloseTo(179.7, 9);
    expect(within(domain, statistic, [0, 720]).value).toBe(360); // unwrapped already
  });

  it('keeps bounds within what the metric can be', () => {
    expect(within('nonNegative', 'mean', [0.1, 9]).low).toBe(0);
    expect(reduce('rms', [0.1, 9]).low).toBe(0);
    expect(reduce('powerMean', [-30, 0]).low).toBeNull();
    expect(within('share', 'mean', [1, 0.5, 1]).high).toBe(1);
    expect(reduce('mean', Array(50).fill(1))).toEqual({
      value: 1,
      low: expect.closeTo(50 / (50 + 3.8415), 5),
      high: 1,
    });
  });
});

describe('the coverage of intervals from 50 runs', () => {
  const power = (random, terms) => range(2 * terms).reduce((sum) => sum + random.normal() ** 2, 0) / (2 * terms);
  const errorOverPower = (random) => {
    const weight = power(random, 3);
    return [(0.1 * power(random, 4)) / weight, weight];
  };
  const exponential = (random) => [-Math.log(random.uniform()), 1];

  it.each([
    ['a normal mean', 'mean', -3, (random) => [random.normal() - 3, 1]],
    ['a ratio of sums', 'mean', 0.1, errorOverPower],
    ['a rate of success', 'mean', 0.8, (random) => [Number(random.uniform() < 0.8), 1]],
    ['an rms error', 'rms', 2, (random) => [2 * random.normal(), 1]],
    ['a faded power', 'powerMean', 0, (random) => [10 * Math.log10(power(random, 2)), 1]],
    ['a median', 'median', Math.LN2, exponential],
    ['a 10th percentile', 'p10', -Math.log(0.9), exponential],
    ['a 90th percentile', 'p90', Math.LN10, exponential],
  ])('is near 95%% for %s', (name, statistic, truth, draw) => {
    const random = new Random([name]);
    const covered = range(2000).filter(() => {
      const runs = range(50).map(() => draw(random));
      const { low, high } = reduce(statistic, ...[0, 1].map((part) => runs.map((run) => run[part])));
      return low <= truth && truth <= high;
    });
    expect(covered.length / 2000).toBeGreaterThan(0.92);
    expect(covered.length / 2000).toBeLessThan(0.995);
  });
});
