/** The CN0566 board: two ADAR1000s, and the oscillator of the mixers behind them. */
import { isDeepStrictEqual } from 'node:util';
import { TWIN_MARK } from '../../../drivers/iio/context.js';
import type { Timeline } from '../../timeline.js';
import type { Emulator, Simulation } from '../emulator.js';
import { Choice, constant, Setting, type Context, type Device } from '../iio/model.js';
import { iiodEndpoint } from '../iio/server.js';
import { Adar1000, FULL_GAIN } from './adar1000.js';

const PHASES = 128;
const LOOP_DIVIDER = 4;
const PINS = ['DIV_S0', 'RX_LOAD', 'TR', 'DIV_S1', 'DIV_S2', 'DIV_MR', 'VCTRL_1', 'VCTRL_2', 'TX_SW', 'BURST'];
const RAMPS = [
  'disabled',
  'continuous_sawtooth',
  'continuous_triangular',
  'single_sawtooth_burst',
  'single_ramp_burst',
];

export const serialOf = (name: string): string => `twin-${name}`;

/** The boards of each twin by name, for the Plutos that are cabled to them. */
const boards = new WeakMap<Simulation, Map<string, Board>>();

export const phaser: Emulator = {
  usualLink: 'tcp',
  identity: (name) => ({ serial: serialOf(name) }),
  endpoint(name, simulation) {
    const board = new Board(name, simulation);
    boards.set(simulation, (boards.get(simulation) ?? new Map<string, Board>()).set(name, board));
    return iiodEndpoint(board.context);
  },
};

export function boardOf(simulation: Simulation, name: string): Board | undefined {
  return boards.get(simulation)?.get(name);
}

export class Board {
  readonly context: Context;
  private readonly chips = [0, 1].map((index) => new Adar1000(index, () => this.drive()));
  private readonly pins = PINS.map(() => new Setting(0));
  private readonly loop = {
    frequency: new Setting(3e9, [500e6, 13e9]),
    powerdown: new Setting(0),
    ramp_mode: new Choice(RAMPS),
  };
  /** The run in which the array was last given the chips' weights. */
  private driven?: Timeline;

  constructor(
    private readonly name: string,
    private readonly simulation: Simulation,
  ) {
    const gpio: Device = {
      name: 'one-bit-adc-dac',
      channels: PINS.map((label, pin) => ({
        id: `voltage${pin}`,
        type: 'output',
        attributes: { label: constant(label), raw: this.pins[pin] },
      })),
    };
    const pll: Device = { name: 'adf4159', channels: [{ id: 'altvoltage0', type: 'output', attributes: this.loop }] };
    this.context = {
      attributes: { hw_carrier: 'beamrig twin', hw_serial: serialOf(name), [TWIN_MARK]: '1' },
      devices: [gpio, pll, this.chips[1].device, this.chips[0].device], // the order in which a real one finds them
    };
  }

  /** Undefined while no steady oscillator reaches the mixers. */
  get oscillatorHz(): number | undefined {
    const { frequency, powerdown, ramp_mode: ramp } = this.loop;
    const routed = this.pins[PINS.indexOf('VCTRL_1')].value === 1;
    return routed && powerdown.value === 0 && ramp.value === 'disabled' ? LOOP_DIVIDER * frequency.value : undefined;
  }

  /** Gives the twin's array the weights that the chips now apply. The chips outlast a world, and so may be news to it. */
  drive(): void {
    const { name } = this;
    const { world } = this.simulation;
    const sign = world.config.devices[name].settings?.phaseLags ? -1 : 1;
    const weights = this.chips.flatMap((chip) => chip.weights);
    const state = {
      phaseCodes: weights.map(({ phase }) => (PHASES + sign * phase) % PHASES),
      gainCodes: weights.map(({ gain }) => FULL_GAIN - gain),
    };
    if (this.driven === world.timeline && isDeepStrictEqual(state, world.read(name, 'beamformer'))) return;
    this.driven = world.timeline;
    world.set({ device: name, role: 'beamformer', state });
  }
}
