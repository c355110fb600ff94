import type { Emulator, Simulation } from '../emulator.js';
import { traceAbout } from '../spectrum.js';
import { scpiEndpoint, scpiIdentity, ScpiError, type Handlers } from './instrument.js';
import { Choice, nextStep, NumberParameter, rigRange, Switch } from './parameters.js';

/** A swept filter needs about this many times span / bandwidth². */
const SWEEP_FACTOR = 2.5;
const TRACE_POINTS = 691;

/** The marker stays where it was put, and the trace holds until the next sweep. */
function preset(device: string, simulation: Simulation): Handlers {
  const band = rigRange(device, simulation, 'rangeHz');
  const center = new NumberParameter((band()[0] + band()[1]) / 2, { range: band });
  const span = new NumberParameter(band()[1] - band()[0], { range: () => [0, band()[1] - band()[0]] });
  const bandwidth = new NumberParameter(3e6, { range: () => [1, 10e6], round: nextStep([1, 2, 3, 5]) });
  let peakDbm: number | undefined;
  let marked = false;
  const sweep = (): void => {
    const { world } = simulation;
    const state = { centerHz: center.value, spanHz: 0, points: 1, bandwidthHz: bandwidth.value, powerDbm: 0 };
    world.set({ device, role: 'meter', state });
    [peakDbm] = world.measure(device).values;
  };
  const sweptDbm = (): number => {
    if (peakDbm === undefined) throw new ScpiError(-230);
    return peakDbm;
  };
  const level = (): string => {
    if (!marked) throw new ScpiError(-221);
    return sweptDbm().toFixed(6);
  };
  const trace = (name: string): string => {
    if (name.toUpperCase() !== 'TRACE1') throw new ScpiError(-224);
    const levels = traceAbout(sweptDbm(), TRACE_POINTS).map((levelDbm) => levelDbm.toFixed(6));
    return levels.join(',');
  };
  return {
    '[SENSe:]FREQuency:CENTer': center,
    '[SENSe:]FREQuency:SPAN': span,
    '[SENSe:]BANDwidth[:RESolution]': bandwidth,
    '[SENSe:]SWEep:TIME': { get: () => String((SWEEP_FACTOR * span.value) / bandwidth.value / bandwidth.value) },
    'UNIT:POWer': new Choice(['DBM']),
    'INITiate:CONTinuous': new Switch(true),
    'INITiate[:IMMediate]': { set: sweep },
    'CALCulate:MARKer#:MAXimum[:PEAK]': { set: () => (marked = true) },
    'CALCulate:MARKer#:X': { get: () => center.get() },
    'CALCulate:MARKer#:Y': { get: level },
    'TRACe[:DATA]': { get: trace },
  };
}

export const spectrumAnalyser: Emulator = {
  usualLink: 'tcp',
  identity: scpiIdentity,
  endpoint: (name, simulation) =>
    scpiEndpoint(name, { maker: 'Rohde&Schwarz', model: 'FSV-7', preset: () => preset(name, simulation) }),
};
