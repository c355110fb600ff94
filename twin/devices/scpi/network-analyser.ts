/** A ZNB, a PNA or a LibreVNA. A sweep is taken when it is triggered, and the trace holds until the next one. */
import { range } from '../../../core/arrays.js';
import { frequenciesOf, type MeterState } from '../../../drivers/roles/meter.js';
import type { Emulator, Simulation } from '../emulator.js';
import { scpiEndpoint, scpiIdentity, ScpiError, serialOf, type Handlers, type Instrument } from './instrument.js';
import { Choice, nextStep, NumberParameter, rigRange, Switch } from './parameters.js';

interface ModelTraits {
  readonly maxPoints: number;
  readonly bandwidthsHz: readonly [number, number];
  readonly roundBandwidth?: (bandwidthHz: number) => number;
  readonly format?: (value: number) => string;
}

/** Channel 1, on the twin's meter. */
class Channel {
  readonly start: NumberParameter;
  readonly stop: NumberParameter;
  readonly points: NumberParameter;
  readonly bandwidth: NumberParameter;
  readonly power: NumberParameter;
  readonly output = new Switch(true);
  /** Real and imaginary parts side by side. */
  s21: readonly number[] = [];

  constructor(
    private readonly device: string,
    private readonly simulation: Simulation,
    { maxPoints, bandwidthsHz, roundBandwidth, format }: ModelTraits,
  ) {
    const [band, powers] = [rigRange(device, simulation, 'rangeHz'), rigRange(device, simulation, 'rangeDbm')];
    const pushStop = (): void => void (this.stop.value = Math.max(this.stop.value, this.start.value));
    const pushStart = (): void => void (this.start.value = Math.min(this.stop.value, this.start.value));
    this.start = new NumberParameter(band()[0], { range: band, format, onChange: pushStop });
    this.stop = new NumberParameter(band()[1], { range: band, format, onChange: pushStart });
    this.points = new NumberParameter(201, { range: () => [1, maxPoints], round: Math.round });
    this.bandwidth = new NumberParameter(10e3, { range: () => bandwidthsHz, round: roundBandwidth, format });
    this.power = new NumberParameter(-10, { range: powers, format });
  }

  get state(): MeterState {
    const [startHz, stopHz] = [this.start.value, this.stop.value];
    const sweep = { centerHz: (startHz + stopHz) / 2, spanHz: stopHz - startHz, points: this.points.value };
    return { ...sweep, bandwidthHz: this.bandwidth.value, powerDbm: this.power.value };
  }

  sweep(): void {
    const { device, state } = this;
    const { world } = this.simulation;
    if (!(state.centerHz > state.spanHz / 2)) throw new ScpiError(-221);
    world.set({ device, role: 'meter', state });
    this.s21 = [...world.measure(device).values].map((part) => (this.output.on ? Math.fround(part) : 0));
  }
}

/** @param byteOrders that of a preset first */
function benchtopHandlers(channel: Channel, traces: Map<string, string>, byteOrders: readonly string[]): Handlers {
  const [format, order] = [new Choice(['ASCii', 'ASCii,0', 'REAL,32', 'REAL,64']), new Choice(byteOrders)];
  let selected = [...traces.keys()][0];
  const select = (argument: string): void => {
    const [name] = unquoted(argument);
    if (!traces.has(name)) throw new ScpiError(-224);
    selected = name;
  };
  const data = (argument: string): string => {
    if (!/^SDATA?$/i.test(argument)) throw new ScpiError(-224);
    const fresh = traces.get(selected) === 'S21' && channel.s21.length === 2 * channel.points.value;
    const parts = fresh ? channel.s21 : range(2 * channel.points.value).fill(0);
    if (format.value.startsWith('ASC')) return parts.map((part) => part.toExponential(9)).join(',');
    const wide = format.value === 'REAL,64';
    const block = Buffer.from((wide ? Float64Array : Float32Array).from(parts).buffer);
    if (order.value === 'NORM') block[wide ? 'swap64' : 'swap32']();
    return `#${String(block.length).length}${block.length}${block.toString('latin1')}`;
  };
  return {
    '[SENSe#:]FREQuency:STARt': channel.start,
    '[SENSe#:]FREQuency:STOP': channel.stop,
    '[SENSe#:]SWEep:POINts': channel.points,
    '[SENSe#:]SWEep:TYPE': new Choice(['LINear']),
    '[SENSe#:]BWIDth[:RESolution]': channel.bandwidth,
    '[SENSe#:]BANDwidth[:RESolution]': channel.bandwidth,
    '[SENSe#:]AVERage[:STATe]': new Switch(false),
    'SOURce#:POWer[:LEVel]': channel.power,
    'OUTPut#[:STATe]': channel.output,
    'FORMat[:DATA]': format,
    'FORMat:BORDer': order,
    'CALCulate#:PARameter:SELect': { set: select },
    'CALCulate#:DATA': { get: data },
  };
}

function unquoted(argument: string): string[] {
  return argument.split(',').map((word) => word.replace(/['"\s]/g, '').toUpperCase());
}

function define(traces: Map<string, string>, argument: string): void {
  const [name, parameter] = unquoted(argument);
  if (!/^S[12][12]$/.test(parameter)) throw new ScpiError(-224);
  traces.set(name, parameter);
}

function rohdeSchwarz(device: string, simulation: Simulation): Instrument {
  const traits = {
    maxPoints: 100_001,
    bandwidthsHz: [1, 1e6],
    roundBandwidth: nextStep([1, 1.5, 2, 3, 5, 7]),
  } as const;
  const preset = (): Handlers => {
    const [channel, traces] = [new Channel(device, simulation, traits), new Map([['TRC1', 'S21']])];
    return {
      ...benchtopHandlers(channel, traces, ['SWAPped', 'NORMal']),
      'CALCulate#:PARameter:CATalog': { get: () => `'${[...traces].join()}'` },
      'CALCulate#:PARameter:SDEFine': { set: (argument) => define(traces, argument) },
      'INITiate#:CONTinuous': new Switch(true),
      'INITiate#[:IMMediate]': { set: () => channel.sweep() },
    };
  };
  return { maker: 'Rohde-Schwarz', model: 'ZNB8-2Port', preset };
}

function keysight(device: string, simulation: Simulation): Instrument {
  const format = (value: number): string => `${value < 0 ? '' : '+'}${value.toExponential(11).toUpperCase()}`;
  const traits = {
    maxPoints: 100_001,
    bandwidthsHz: [1, 15e6],
    roundBandwidth: nextStep([1, 2, 3, 5, 7]),
    format,
  } as const;
  const preset = (): Handlers => {
    const [channel, traces] = [new Channel(device, simulation, traits), new Map([['CH1_S11_1', 'S11']])];
    const defineAnew = (argument: string): void => {
      if (traces.has(unquoted(argument)[0])) throw new ScpiError(-221);
      define(traces, argument);
    };
    return {
      ...benchtopHandlers(channel, traces, ['NORMal', 'SWAPped']),
      'CALCulate#:PARameter:CATalog:EXTended': { get: () => `"${[...traces].join()}"` },
      'CALCulate#:PARameter[:DEFine]:EXTended': { set: defineAnew },
      'TRIGger[:SEQuence]:SOURce': new Choice(['IMMediate', 'MANual', 'EXTernal']),
      'SENSe#:SWEep:MODE': new Choice(['CONTinuous', 'HOLD', 'SINGle'], (mode) => mode === 'SING' && channel.sweep()),
    };
  };
  return { maker: 'Keysight Technologies', model: 'N5222B', signed: true, preset };
}

function libreVna(device: string, simulation: Simulation): Instrument {
  const preset = (): Handlers => {
    const channel = new Channel(device, simulation, { maxPoints: 4501, bandwidthsHz: [10, 50e3] });
    const parameter = new Choice(['S21S21', 'S21S11']);
    let paused = false;
    /** It reports a single sweep as complete at its last point, but runs on until one more point has come. */
    let runningUntilMs = 0;
    const single = (): void => {
      if (performance.now() < runningUntilMs) return;
      if (!paused) channel.sweep();
      if (parameter.value !== 'S21S21') channel.s21 = channel.s21.map(() => 0);
      runningUntilMs = performance.now() + 1000 / channel.bandwidth.value;
    };
    const data = (trace: string): string => {
      if (trace.toUpperCase() !== 'S21') return 'ERROR';
      if (channel.s21.length !== 2 * channel.points.value) return 'EMPTY';
      const digits = (at: number): number => Number(channel.s21[at].toPrecision(6));
      const tuples = frequenciesOf(channel.state).map((hz, point) => [
        Math.round(hz),
        digits(2 * point),
        digits(2 * point + 1),
      ]);
      return `[${tuples.join('],[')}]`;
    };
    return {
      'DEVice:CONNect': { set: () => undefined, get: () => serialOf(device) },
      'DEVice:MODE': new Choice(['VNA']),
      'VNA:SWEEP': new Choice(['FREQUENCY']),
      'VNA:SWEEPTYPE': new Choice(['LIN']),
      'VNA:FREQuency:START': channel.start,
      'VNA:FREQuency:STOP': channel.stop,
      'VNA:ACQuisition:POINTS': channel.points,
      'VNA:ACQuisition:IFBW': channel.bandwidth,
      'VNA:ACQuisition:AVG': new NumberParameter(1, { range: () => [1, 1] }),
      'VNA:ACQuisition:SINGLE': new Choice(['FALSE', 'TRUE'], (value) => value === 'TRUE' && single()),
      'VNA:ACQuisition:STOP': { set: () => (runningUntilMs = 0) },
      'VNA:ACQuisition:FINished': { get: () => 'TRUE' },
      'VNA:STIMulus:LVL': channel.power,
      'VNA:TRACe:PAUSE': { set: () => (paused = true) },
      'VNA:TRACe:RESUME': { set: () => (paused = false) },
      'VNA:TRACe:PARAMeter': parameter,
      'VNA:TRACe:DATA': { get: data },
    };
  };
  return { maker: 'LibreVNA', model: 'LibreVNA-GUI', libre: true, preset };
}

export const networkAnalyser: Emulator = {
  usualLink: 'tcp',
  hasVxi11: ({ dialect }) => dialect !== 'librevna',
  identity: scpiIdentity,
  endpoint(name, simulation) {
    const dialect = simulation.world.config.devices[name].settings?.dialect;
    const instrument = dialect === 'keysight' ? keysight : dialect === 'librevna' ? libreVna : rohdeSchwarz;
    return scpiEndpoint(name, simulation, instrument(name, simulation));
  },
};
