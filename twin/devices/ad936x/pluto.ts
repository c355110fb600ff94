/** An ADALM-Pluto with antennas on its ports. */
import { Random } from '../../../core/signal/random.js';
import { plutoSettings } from '../../../drivers/ad936x/pluto.js';
import type { World } from '../../world.js';
import type { Emulator, Simulation } from '../emulator.js';
import { iiodEndpoint } from '../iio/server.js';
import { Radio, type RadioDesign } from './radio.js';
import type { Output } from './transmitter.js';

/** Each radio's crystal is off by up to this. Both of its oscillators follow it. */
const MAX_CRYSTAL_ERROR = 10e-6;

const serialOf = (name: string): string => `twin-${name}`;

export const pluto: Emulator = {
  usualLink: 'tcp',
  identity: (name) => ({ serial: serialOf(name) }),
  endpoint: (name, simulation, power) => iiodEndpoint(new Radio(designOf(name, simulation, power), simulation).context),
};

function designOf(name: string, simulation: Simulation, power: AbortSignal): RadioDesign {
  const { specs, settings } = simulation.world.config.devices[name];
  const trueHz = (tunedHz: number): number => {
    const random = new Random(['crystal', simulation.world.config.seed, name]);
    return tunedHz * (1 + random.uniform(-MAX_CRYSTAL_ERROR, MAX_CRYSTAL_ERROR));
  };
  let loaded: { readonly world: World; readonly period: Float32Array } | undefined;
  const emit = ({ on, tunedHz, gainDb, period }: Output): void => {
    const { world } = simulation;
    const { transmitter } = plutoSettings.parse(world.config.devices[name].settings);
    if (!transmitter || power.aborted) return;
    if (loaded?.world !== world || loaded.period !== period)
      world.transmitter(name).load(0, period.length / 2, 0, period);
    loaded = { world, period };
    const state = { on, carrierHz: trueHz(tunedHz), powerDbm: transmitter.fullScaleDbm + gainDb };
    world.set({ device: name, role: 'transmitter', state });
  };
  return {
    name,
    model: 'Analog Devices PlutoSDR Rev.C (Z7010-AD9363A)',
    serial: serialOf(name),
    channels: specs.receiver?.channels ?? 1,
    rangeHz: plutoSettings.parse(settings).rangeHz,
    frontEndDb: 0,
    carrierAt: (tunedHz) => (specs.receiver ? trueHz(tunedHz) : 0),
    emit,
  };
}
