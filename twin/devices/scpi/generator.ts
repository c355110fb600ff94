import type { TransmitterState } from '../../../drivers/roles/transmitter.js';
import type { Emulator, Simulation } from '../emulator.js';
import { scpiEndpoint, scpiIdentity, type Handler, type Handlers } from './instrument.js';
import { Choice, NumberParameter, rigRange, Switch } from './parameters.js';

/** What is left of the carrier's amplitude under a modulation, or at some step of a sweep. */
const DISTURBED_AMPLITUDE = 0.5;

/** Its settings live in the twin's transmitter, so that what it reports is what is on the air. */
function preset(device: string, simulation: Simulation): Handlers {
  const held = (): TransmitterState => simulation.world.read(device, 'transmitter');
  const change = (part: Partial<TransmitterState>): void => {
    const plain = !modulation.on && frequencyMode.value !== 'SWE' && powerMode.value !== 'SWE';
    simulation.world.transmitter(device).load(0, 1, 0, Float32Array.of(plain ? 1 : DISTURBED_AMPLITUDE, 0));
    simulation.world.set({ device, role: 'transmitter', state: { ...held(), ...part } });
  };
  const number = (key: 'carrierHz' | 'powerDbm', range: 'rangeHz' | 'rangeDbm'): Handler => {
    const parameter: NumberParameter = new NumberParameter(0, {
      range: rigRange(device, simulation, range),
      round: (value) => Math.round(100 * value) / 100,
      onChange: () => change({ [key]: parameter.value }),
    });
    return { set: (argument) => parameter.set(argument), get: () => String(held()[key]) };
  };
  const output: Switch = new Switch(false, () => change({ on: output.on }));
  const modulation: Switch = new Switch(false, () => change({}));
  const [frequencyMode, powerMode] = [0, 1].map((): Choice => new Choice(['CW', 'FIXed', 'SWEep'], () => change({})));
  change({ on: false });
  return {
    '[SOURce#:]FREQuency[:CW]': number('carrierHz', 'rangeHz'),
    '[SOURce#:]POWer[:LEVel][:IMMediate][:AMPLitude]': number('powerDbm', 'rangeDbm'),
    '[SOURce#:]MODulation[:ALL][:STATe]': modulation,
    '[SOURce#:]FREQuency:MODE': frequencyMode,
    '[SOURce#:]POWer:MODE': powerMode,
    'UNIT:POWer': new Choice(['DBM']),
    'OUTPut#[:STATe]': { set: (argument) => output.set(argument), get: () => (held().on ? '1' : '0') },
  };
}

export const generator: Emulator = {
  usualLink: 'tcp',
  hasVxi11: () => true,
  identity: scpiIdentity,
  endpoint: (name, simulation) =>
    scpiEndpoint(name, simulation, {
      maker: 'Rohde&Schwarz',
      model: 'SMB100A',
      preset: () => preset(name, simulation),
    }),
};
