/** A network analyser's sweep. Its values run over frequency, so it has no spectrum to take. */
import { valueAt, toComplex } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { fieldOf } from '../../core/json.js';
import { powerToDb } from '../../core/portable-math.js';
import { decodeSamples, SAMPLE_TYPES } from '../../core/samples.js';
import { count } from '../../db/summary-tables.js';
import { frequenciesOf, type MeterState } from '../../drivers/roles/meter.js';
import type { LineFigure } from '../figures/figure.js';
import type { ChartKind } from './chart.js';
import type { Pictured } from './samples.js';
import { chooseCapture, cutOfCapture, nothingToPlot } from './selection.js';

/** The sweep that a capture is the S21 of, if it is one. */
export function sweepOf({ state, device, dtype, shape }: Pictured): MeterState | undefined {
  const meter = fieldOf(state, device, 'meter') as MeterState | undefined;
  return SAMPLE_TYPES[dtype].complex && shape.length === 1 && shape[0] === meter?.points ? meter : undefined;
}

export function traceOf(capture: Pictured, sweep: MeterState): LineFigure {
  const s21 = toComplex(decodeSamples(capture));
  const data = frequenciesOf(sweep)
    .map((x, point) => ({ x, y: powerToDb(powerOf(valueAt(s21, point))) }))
    .filter(({ y }) => Number.isFinite(y));
  return {
    form: 'lines',
    notes: data.length < sweep.points ? [`Left out: ${count(sweep.points - data.length, 'point')} with no level.`] : [],
    x: { title: 'Frequency (Hz)', scale: 'linear' },
    y: { title: '|S21| (dB)', scale: 'linear' },
    series: [{ name: 'measured', group: '', data }],
  };
}

export const trace: ChartKind = {
  options: ['run', 'capture'],
  overlays: false,
  figureOf(log, [source], subject) {
    const capture = chooseCapture(log, source, subject);
    const sweep = sweepOf(capture);
    if (!sweep) throw nothingToPlot(`Capture ${capture.id} is no network analyser's.`, 'Choose another --kind.');
    const figure = traceOf(capture, sweep);
    if (figure.series[0].data.length === 0)
      throw nothingToPlot(`Capture ${capture.id} is zero throughout.`, 'Choose another.');
    return { ...figure, caption: `${capture.device} (${capture.tag})`, cut: cutOfCapture(capture) };
  },
};
