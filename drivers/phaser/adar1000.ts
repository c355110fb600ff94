/** One ADAR1000: four receive channels, whose phases and gains wait in registers until the chip is latched. */
import { debug, input, type IioClient, type Place } from '../iio/client.js';
import type { IioDevice } from '../iio/context.js';

export const CHANNELS = 4;
export const PHASE_BITS = 7;
export const GAIN_BITS = 7;

const PHASES = 1 << PHASE_BITS;
const FULL_GAIN = (1 << GAIN_BITS) - 1;
const GAIN_REGISTER = 0x10;
const ATTENUATOR_OUT = 0x80;
const REGISTER_ACCESS = 'direct_reg_access';

/** In the order of Analog Devices' own start-up: registers in place of beam memory, receive mode, all stages on. */
const START_UP = {
  sequencer_enable: 0,
  beam_mem_enable: 0,
  bias_mem_enable: 0,
  pol: 0,
  sw_drv_en_pol: 0,
  tr_source: 0,
  tr_spi: 0,
  sw_drv_en_tr: 1,
  sw_drv_tr_state: 1,
  rx_vga_enable: 1,
  rx_vm_enable: 1,
  rx_lna_enable: 1,
  bias_current_rx_lna: 8,
  bias_current_rx: 22,
  rx_en: 1,
  tx_en: 0,
  lna_bias_out_enable: 0,
};
/** Trims the chip's regulator to the middle of its range, and enables all four receivers. */
const START_UP_REGISTERS = ['0x400 0x55', '0x2e 0x7f'];

/** A phase in 128ths of a turn, and a loss in 127ths of the amplitude: the chip's own gain code is 127 − loss. */
export interface Weight {
  readonly phase: number;
  readonly loss: number;
}

export class Adar1000 {
  /** What was last written, so that only changes are sent. */
  private written: readonly Weight[] = [];

  constructor(
    private readonly client: IioClient,
    private readonly device: IioDevice,
  ) {}

  async startUp(): Promise<void> {
    const { client, device } = this;
    for (const [attribute, value] of Object.entries(START_UP)) await client.write(device.id, attribute, value);
    for (const assignment of START_UP_REGISTERS) await client.write(debug(device), REGISTER_ACCESS, assignment);
    for (let channel = 0; channel < CHANNELS; channel++) await client.write(this.place(channel), 'powerdown', 0);
  }

  async stage(weights: readonly Weight[]): Promise<void> {
    const { client, written } = this;
    this.written = [];
    for (const [channel, { phase, loss }] of weights.entries()) {
      const place = this.place(channel);
      if (phase !== written.at(channel)?.phase) await client.write(place, 'phase', (360 * phase) / PHASES);
      if (loss === written.at(channel)?.loss) continue;
      await client.write(place, 'hardwaregain', FULL_GAIN - loss);
      await client.write(place, 'attenuation', loss === FULL_GAIN ? 0 : 1); // 0 puts the attenuator in
    }
    this.written = weights;
  }

  latch(): Promise<void> {
    return this.client.write(this.device.id, 'rx_load_spi', 1);
  }

  /** What the registers hold; the latched copy cannot be read. A channel that is off reads as muted. */
  async read(): Promise<Weight[]> {
    const { client, device } = this;
    const receiving =
      (await client.readNumber(device.id, 'rx_en')) === 1 &&
      (await client.readNumber(device.id, 'beam_mem_enable')) === 0;
    const weights: Weight[] = [];
    for (let channel = 0; channel < CHANNELS; channel++) {
      const place = this.place(channel);
      const phase = Math.round(((await client.readNumber(place, 'phase')) * PHASES) / 360) & (PHASES - 1);
      const on = receiving && (await client.readNumber(place, 'powerdown')) === 0;
      weights.push({ phase, loss: FULL_GAIN - (on ? await this.readGain(channel) : 0) });
    }
    return weights;
  }

  /** From the register, since kernels differ in how they print `hardwaregain`. */
  private async readGain(channel: number): Promise<number> {
    const place = debug(this.device);
    await this.client.write(place, REGISTER_ACCESS, `0x${(GAIN_REGISTER + channel).toString(16)}`);
    const register = await this.client.readNumber(place, REGISTER_ACCESS);
    return register & ATTENUATOR_OUT ? register & FULL_GAIN : 0;
  }

  private place(channel: number): Place {
    return input(this.device, `voltage${channel}`);
  }
}
