/** An ADALM-Pluto in two-channel mode, cabled to a Phaser's mixers. */
import { Radio, type RadioDesign } from '../ad936x/radio.js';
import type { Emulator, Simulation } from '../emulator.js';
import { iiodEndpoint } from '../iio/server.js';
import { boardOf, serialOf } from './board.js';

/** It puts a path of 0 dBm at a level that the gain can work on. */
const FRONT_END_DB = -50;

export const pluto: Emulator = {
  usualLink: 'tcp',
  identity: (name) => ({ serial: serialOf(name) }),
  endpoint: (name, simulation) => iiodEndpoint(new Radio(designOf(name, simulation), simulation).context),
};

function designOf(name: string, simulation: Simulation): RadioDesign {
  return {
    name,
    model: 'Analog Devices PlutoSDR Rev.C (Z7010-AD9361)',
    serial: serialOf(name),
    channels: 2,
    rangeHz: [70e6, 6e9],
    frontEndDb: FRONT_END_DB,
    mirrored: true,
    carrierAt(tunedHz) {
      const board = boardOf(simulation, simulation.world.spec(name, 'receiver').behind ?? name);
      board?.drive();
      return (board?.oscillatorHz ?? 0) - tunedHz;
    },
  };
}
