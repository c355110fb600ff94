import { powerToDb } from '../../../core/portable-math.js';
import type { Emulator, Simulation } from '../emulator.js';
import { traceAbout } from '../spectrum.js';
import { scpiEndpoint, scpiIdentity, ScpiError, type Handlers } from './instrument.js';
import { Choice, nextStep, NumberParameter, rigRange, Switch } from './parameters.js';

/** A swept filter needs about this many times span / bandwidth². */
const SWEEP_FACTOR = 2.5;
const TRACE_POINTS = 691;
/** Across 50 Ω. */
const DBUV_AT_0_DBM = 106.99;
/** Stands for what a detector misses of a tone, unless it keeps each point's highest level. */
const MISSED_DB = 3;

/** What a sweep leaves in the trace, by the trace's mode. */
const TRACE_MODES: Readonly<Record<string, (heldDbm: number, sweptDbm: number) => number>> = {
  WRIT: (_, sweptDbm) => sweptDbm,
  MAXH: Math.max,
  MINH: Math.min,
  AVER: (heldDbm, sweptDbm) => (heldDbm + sweptDbm) / 2,
  VIEW: (heldDbm) => heldDbm,
};

/** The marker stays where it was put, and the trace holds until the next sweep. */
function preset(device: string, simulation: Simulation): Handlers {
  const band = rigRange(device, simulation, 'rangeHz');
  const center = new NumberParameter((band()[0] + band()[1]) / 2, { range: band });
  const span = new NumberParameter(band()[1] - band()[0], { range: () => [0, band()[1] - band()[0]] });
  const bandwidth = new NumberParameter(3e6, { range: () => [1, 10e6], round: nextStep([1, 2, 3, 5]) });
  const traceMode = new Choice(['WRITe', 'MAXHold', 'MINHold', 'AVERage', 'VIEW']);
  const detector = new Choice(['APEak', 'POSitive', 'NEGative', 'SAMPle', 'RMS']);
  const unit = new Choice(['DBM', 'DBUV']);
  const [averaging, noiseMarker] = [new Switch(false), new Switch(false)];
  let peakDbm: number | undefined;
  let marked = false;
  const sweep = (): void => {
    const { world } = simulation;
    const state = { centerHz: center.value, spanHz: 0, points: 1, bandwidthHz: bandwidth.value, powerDbm: 0 };
    world.set({ device, role: 'meter', state });
    const detectedDbm = world.measure(device).values[0] - (['APE', 'POS'].includes(detector.value) ? 0 : MISSED_DB);
    peakDbm = TRACE_MODES[averaging.on ? 'AVER' : traceMode.value](peakDbm ?? detectedDbm, detectedDbm);
  };
  const peak = (): number => {
    if (peakDbm === undefined) throw new ScpiError(-230);
    return peakDbm + (unit.value === 'DBUV' ? DBUV_AT_0_DBM : 0);
  };
  const level = (): string => {
    if (!marked) throw new ScpiError(-221);
    return (peak() - (noiseMarker.on ? powerToDb(bandwidth.value) : 0)).toFixed(6);
  };
  const trace = (name: string): string => {
    if (name.toUpperCase() !== 'TRACE1') throw new ScpiError(-224);
    const levels = traceAbout(peak(), TRACE_POINTS).map((levelDbm) => levelDbm.toFixed(6));
    return levels.join(',');
  };
  return {
    '[SENSe:]FREQuency:CENTer': center,
    '[SENSe:]FREQuency:SPAN': span,
    '[SENSe:]BANDwidth[:RESolution]': bandwidth,
    '[SENSe:]SWEep:TIME': { get: () => String((SWEEP_FACTOR * span.value) / bandwidth.value / bandwidth.value) },
    '[SENSe:]AVERage[:STATe]': averaging,
    '[SENSe:]DETector[:FUNCtion]': detector,
    'DISPlay[:WINDow]:TRACe#:MODE': traceMode,
    'CALCulate:MARKer#:FUNCtion:NOISe[:STATe]': noiseMarker,
    'UNIT:POWer': unit,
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
  hasVxi11: () => true,
  identity: scpiIdentity,
  endpoint: (name, simulation) =>
    scpiEndpoint(name, simulation, { maker: 'Rohde&Schwarz', model: 'FSV-7', preset: () => preset(name, simulation) }),
};
