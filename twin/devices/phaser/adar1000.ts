/** The receive side of an ADAR1000, with the attributes that its Linux driver gives it. */
import { range } from '../../../core/arrays.js';
import { dbToAmplitude } from '../../../core/portable-math.js';
import { decimal, KernelError, Setting, whole, type Attribute, type Channel, type Device } from '../iio/model.js';

const CHANNELS = 4;
const PHASE_STEP_DEG = 2.8125;
const LAST_PHASE = 127;
export const FULL_GAIN = 127;
const ATTENUATOR = dbToAmplitude(-15);

const GAIN_REGISTER = 0x10;
const ATTENUATOR_OUT = 0x80;
const ENABLES_REGISTER = 0x2e;
const ENABLE_BITS = { rx_vga_enable: 0x01, rx_vm_enable: 0x02, rx_lna_enable: 0x04 };
const channelEnableBit = (channel: number): number => 0x40 >> channel;

/** What a channel does to its signal: 128ths of a turn, and 127ths of the amplitude. */
export interface Weight {
  readonly phase: number;
  readonly gain: number;
}

export class Adar1000 {
  readonly device: Device;
  private readonly registers = new Uint8Array(0x402);
  private address = 0;
  private readonly phases = range(CHANNELS).map(() => ({ set: 0, reported: 0 }));
  private latched: readonly Weight[] = range(CHANNELS).map(() => ({ phase: 0, gain: 0 }));
  private readonly switches: Readonly<Record<string, Setting>>;

  /** @param onChange called whenever what comes out of the chip may have changed */
  constructor(
    index: number,
    private readonly onChange: () => void,
  ) {
    const setting = (value: number, most = 1): Setting => new Setting(value, [0, most], onChange);
    const flags = ['sequencer_enable', 'pol', 'sw_drv_en_pol', 'sw_drv_en_tr', 'sw_drv_tr_state', 'tr_source'];
    this.switches = {
      ...Object.fromEntries(
        [...flags, 'tr_spi', 'rx_en', 'tx_en', 'lna_bias_out_enable'].map((key) => [key, setting(0)]),
      ),
      beam_mem_enable: setting(1),
      bias_mem_enable: setting(1),
      bias_current_rx: setting(0, 0x7f),
      bias_current_rx_lna: setting(0, 0x0f),
    };
    const enables = Object.entries(ENABLE_BITS).map(([key, mask]) => [key, this.bit(ENABLES_REGISTER, mask)] as const);
    this.device = {
      name: `adar1000_${index}`,
      label: `BEAM${index}`,
      channels: range(CHANNELS).map((channel) => this.channel(channel)),
      attributes: { ...this.switches, ...Object.fromEntries(enables), rx_load_spi: { write: () => this.latch() } },
      debugAttributes: { direct_reg_access: this.registerAccess() },
    };
  }

  /** As it was switched on, the chip takes its beam from an empty memory, and every stage is off. */
  get weights(): Weight[] {
    const all = (keys: string[], on: boolean): boolean => keys.every((key) => this.switches[key].value > 0 === on);
    const enables = this.registers[ENABLES_REGISTER];
    const receiving =
      all(['rx_en', 'bias_current_rx', 'bias_current_rx_lna'], true) &&
      all(['beam_mem_enable', 'bias_mem_enable', 'tr_source', 'tr_spi'], false) &&
      Object.values(ENABLE_BITS).every((mask) => enables & mask);
    return this.latched.map(({ phase, gain }, channel) => ({
      phase,
      gain: receiving && enables & channelEnableBit(channel) ? gain : 0,
    }));
  }

  private latch(): void {
    this.latched = this.phases.map(({ set }, channel) => {
      const register = this.registers[GAIN_REGISTER + channel];
      return { phase: set, gain: Math.round((register & FULL_GAIN) * (register & ATTENUATOR_OUT ? 1 : ATTENUATOR)) };
    });
    this.onChange();
  }

  private channel(channel: number): Channel {
    const { registers } = this;
    const gainAt = GAIN_REGISTER + channel;
    const attributes = {
      attenuation: this.bit(gainAt, ATTENUATOR_OUT),
      hardwaregain: {
        // Some kernels print the code as if it were thousandths of a dB.
        read: () => `${(-(registers[gainAt] & FULL_GAIN) / 1000).toFixed(6)} dB`,
        write: (text: string) =>
          void (registers[gainAt] = (registers[gainAt] & ATTENUATOR_OUT) | Math.floor(decimal(text, 0, FULL_GAIN))),
      },
      phase: this.phase(channel),
      powerdown: this.bit(ENABLES_REGISTER, channelEnableBit(channel), 0),
    };
    return { id: `voltage${channel}`, name: 'RX', type: 'input', attributes };
  }

  /** Past its last step, the kernel's search stays on that step, yet reports 0. */
  private phase(channel: number): Attribute {
    return {
      read: () => (this.phases[channel].reported * PHASE_STEP_DEG).toFixed(6),
      write: (text) => {
        const steps = (((decimal(text, -Infinity, Infinity) % 360) + 360) % 360) / PHASE_STEP_DEG;
        const set = Math.min(Math.round(steps), LAST_PHASE);
        this.phases[channel] = { set, reported: steps > LAST_PHASE ? 0 : set };
      },
    };
  }

  /** @param whenSet what the attribute reads while the bit is set */
  private bit(address: number, mask: number, whenSet = 1): Attribute {
    const { registers } = this;
    return {
      read: () => (registers[address] & mask ? whenSet : 1 - whenSet),
      write: (text) => {
        registers[address] = whole(text, 0, 1) === whenSet ? registers[address] | mask : registers[address] & ~mask;
        this.onChange();
      },
    };
  }

  /** "ADDRESS" selects a register to read, and "ADDRESS VALUE" writes one. */
  private registerAccess(): Attribute {
    return {
      read: () => `0x${this.registers[this.address].toString(16).toUpperCase()}`,
      write: (text) => {
        const numbers = text.split(' ').map(Number);
        if (!numbers.every(Number.isInteger) || !(numbers[0] in this.registers)) throw new KernelError('EINVAL');
        this.address = numbers[0];
        if (numbers.length === 1) return;
        this.registers[this.address] = numbers[1];
        this.onChange();
      },
    };
  }
}
