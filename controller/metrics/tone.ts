/** How well a tone's frequency and its paths' relative gains were found. */
import { valueAt, type ComplexVector } from '../../core/arrays.js';
import { dividedBy, powerOf, type Complex } from '../../core/complex.js';
import { powerToDb, phaseTurns } from '../../core/portable-math.js';
import { rankDescending } from '../../core/sequences.js';
import { defineMetric, type Metric } from './metric.js';

interface Paths {
  readonly anglesDeg: readonly number[];
  readonly relativeGains: ComplexVector;
}

interface Tone {
  readonly toneHz: number;
}

/**
 * For each true path but the strongest: its estimated gain over its true one, both relative to that path's.
 * A path is matched to the nearest estimate, so one that was missed is scored by a neighbour's gain.
 */
function gainRatios(found: Paths, truth: Paths): Complex[] {
  if (found.anglesDeg.length === 0) return [];
  const gains = truth.anglesDeg.map((angleDeg, path) => {
    const [nearest] = rankDescending(found.anglesDeg.map((foundDeg) => -Math.abs(foundDeg - angleDeg)));
    return { real: valueAt(truth.relativeGains, path), estimated: valueAt(found.relativeGains, nearest) };
  });
  const ratios = rankDescending(gains.map(({ real }) => powerOf(real))).map((path) =>
    dividedBy(gains[path].estimated, gains[path].real),
  );
  return ratios.slice(1).map((ratio) => dividedBy(ratio, ratios[0]));
}

const gainMetric = (title: string, errorOf: (ratio: Complex) => number): Metric =>
  defineMetric<Paths, Paths>({
    title,
    statistic: 'median',
    axis: 'log',
    needs: { result: ['anglesDeg', 'relativeGains'], reference: ['anglesDeg', 'relativeGains'] },
    score: ({ result, reference }) =>
      gainRatios(result, reference).map((ratio) => ({ value: Math.abs(errorOf(ratio)) })),
  });

export const relativeGainErrorDb = gainMetric('Error of a relative gain (dB)', (ratio) => powerToDb(powerOf(ratio)));

export const relativePhaseErrorDeg = gainMetric('Error of a relative phase (°)', (ratio) => 360 * phaseTurns(ratio));

export const toneOffsetHz = defineMetric<{ toneOffsetHz: number }>({
  title: 'Tone above the carrier (Hz)',
  statistic: 'median',
  axis: 'linear',
  needs: { result: ['toneOffsetHz'], reference: [] },
  score: ({ result }) => ({ value: result.toneOffsetHz }),
});

export const toneErrorHz = defineMetric<Tone, Tone>({
  title: "Error of the tone's frequency (Hz)",
  statistic: 'median',
  axis: 'log',
  needs: { result: ['toneHz'], reference: ['toneHz'] },
  score: ({ result, reference }) => ({ value: Math.abs(result.toneHz - reference.toneHz) }),
});
