/** A fitted twin's predictions, over the measurements that were held out. */
import type { FitPrediction } from '../../controller/analysis/fitting/fit.js';
import type { LineFigure, Series } from '../figures/figure.js';

const MAX_PATTERNS = 3;
const MIN_CUT_POSITIONS = 8;
/** A prediction's nulls may be far deeper than anything that was measured. */
const MARGIN_DB = 10;

/** Cuts in azimuth through the strongest reading or, where there are too few positions, one reading after another. */
export function predictionFigure(predictions: readonly FitPrediction[]): LineFigure {
  const strongestFirst = [...predictions].sort((a, b) => b.measuredDb - a.measuredDb);
  const [{ elevationDeg }] = strongestFirst;
  const cut = strongestFirst.filter((reading) => reading.elevationDeg === elevationDeg);
  const floorDb = strongestFirst[predictions.length - 1].measuredDb - MARGIN_DB;
  const y = { title: 'Level over the level sent (dB)', scale: 'linear' } as const;
  const pairOf = (readings: readonly (FitPrediction & { x: number })[]): Series[] => [
    {
      name: 'predicted',
      group: '',
      marked: [],
      data: readings.map(({ x, predictedDb }) => ({ x, y: Math.max(floorDb, predictedDb) })),
    },
    {
      name: 'measured',
      group: '',
      style: 'markers',
      data: readings.map(({ x, measuredDb }) => ({ x, y: measuredDb })),
    },
  ];
  if (new Set(cut.map(({ azimuthDeg }) => azimuthDeg)).size < MIN_CUT_POSITIONS) {
    const series = pairOf(strongestFirst.map((reading, i) => ({ ...reading, x: i + 1 })));
    return { form: 'lines', x: { title: 'Held-out reading, strongest first', scale: 'linear' }, y, series };
  }
  const patterns = [...new Set(cut.map(({ pattern }) => pattern))];
  const inOrder = cut.map((reading) => ({ ...reading, x: reading.azimuthDeg })).sort((a, b) => a.x - b.x);
  // A series' name chooses its colour, which a pattern's line and markers share.
  const series = patterns.slice(0, MAX_PATTERNS).flatMap((shown) =>
    pairOf(inOrder.filter(({ pattern }) => pattern === shown)).map((one) => ({
      ...one,
      name: `pattern ${shown}`,
      group: one.name,
    })),
  );
  return {
    form: 'lines',
    caption: `Held-out readings at elevation ${elevationDeg}°`,
    x: { title: 'Azimuth (°)', scale: 'linear' },
    y,
    series,
    notes: patterns.length > MAX_PATTERNS ? [`The ${MAX_PATTERNS} strongest of ${patterns.length} patterns.`] : [],
  };
}
