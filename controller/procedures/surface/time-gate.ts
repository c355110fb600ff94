import { valueAt, type ComplexVector } from '../../../core/arrays.js';
import { times, type Complex } from '../../../core/complex.js';
import { cosTurns, phasor } from '../../../core/portable-math.js';
import { sinc } from '../../../core/signal/pulse.js';
import { badSetting } from '../../../core/validation.js';
import type { MeterSweep } from '../../../drivers/roles/meter.js';

/** The main lobe of a Hann window, in units of 1 / span. */
const LOBE_WIDTH = 4;

export type Gate = readonly [startS: number, stopS: number];

/** Refuses a gate that the sweep cannot resolve, or that its frequency step would fold over. */
export function checkGate([startS, stopS]: Gate, { spanHz, points }: MeterSweep, device: string): void {
  const [path, meter] = [['settings', 'gateS'], `devices.${device}.meter`];
  const shown = (seconds: number): string => `${Number((1e9 * seconds).toPrecision(3))} ns`;
  if (points === 1) throw badSetting(path, 'needs a sweep.', `Give ${meter} a spanHz and several points.`);
  if ((stopS - startS) * spanHz < LOBE_WIDTH * (1 - 1e-9)) {
    const problem = `is ${shown(stopS - startS)} wide, and this span spreads each echo over ${shown(LOBE_WIDTH / spanHz)}.`;
    throw badSetting(path, problem, `Widen the gate, or ${meter}.spanHz.`);
  }
  if (stopS * spanHz > points - 1) {
    const problem = `ends at ${shown(stopS)}, and this sweep's echoes repeat every ${shown((points - 1) / spanHz)}.`;
    throw badSetting(path, problem, `Raise ${meter}.points.`);
  }
}

/**
 * S21 at the centre of a sweep, of only what arrives within the gate. Cutting the Hann-windowed impulse response to the
 * gate and transforming back is, at one frequency, this weighted sum.
 */
export function gatedAtCentre(sweep: ComplexVector, spanHz: number, [startS, stopS]: Gate): Complex {
  const [points] = sweep.shape;
  const [stepHz, widthS, middleS] = [spanHz / (points - 1), stopS - startS, (startS + stopS) / 2];
  let [re, im] = [0, 0];
  for (let point = 0; point < points; point++) {
    const offsetHz = point * stepHz - spanHz / 2;
    const hann = (1 + cosTurns(offsetHz / spanHz)) / 2;
    const term = times(
      valueAt(sweep, point),
      phasor(offsetHz * middleS, hann * stepHz * widthS * sinc(offsetHz * widthS)),
    );
    re += term.re;
    im += term.im;
  }
  return { re, im };
}
