/** The Phaser's local oscillator: an ADF4159, and the two switches that lead it to the mixers. */
import { output, type IioClient, type Place } from '../iio/client.js';
import type { IioContext, IioDevice } from '../iio/context.js';
import { IF_HZ } from './kit.js';

/** The loop is closed on a quarter of the oscillator's frequency. */
const DIVIDER = 4;
const SWITCH_LABELS = ['VCTRL_1', 'VCTRL_2'];

export class Oscillator {
  private tuned?: { readonly carrierHz: number; readonly readBackHz: number };

  private constructor(
    private readonly client: IioClient,
    private readonly loop: Place,
    private readonly switches: readonly Place[],
  ) {}

  static async find(client: IioClient, context: IioContext): Promise<Oscillator> {
    const loop = output(await client.find(context, 'adf4159'), 'altvoltage0');
    return new Oscillator(client, loop, await findSwitches(client, await client.find(context, 'one-bit-adc-dac')));
  }

  async tune(carrierHz: number): Promise<void> {
    const { client, loop } = this;
    if (carrierHz === this.tuned?.carrierHz) return;
    this.tuned = undefined;
    for (const place of this.switches) await client.write(place, 'raw', 1);
    await client.write(loop, 'frequency', Math.round((carrierHz + IF_HZ) / DIVIDER));
    await client.write(loop, 'ramp_mode', 'disabled');
    await client.write(loop, 'powerdown', 0); // this write loads the others
    this.tuned = { carrierHz, readBackHz: await client.readNumber(loop, 'frequency') };
  }

  /**
   * Throws DEVICE_DOUBT if the oscillator has changed since it was tuned. The switches are the first thing that is
   * set on the board, so they also show a restart in the middle of setting it up.
   */
  async confirm(): Promise<void> {
    const { client, loop, tuned } = this;
    if (!tuned) return;
    const { dialogue } = client;
    if ((await client.readNumber(loop, 'frequency')) !== tuned.readBackHz) {
      throw dialogue.doubt('no longer holds the frequency that it was tuned to');
    }
    for (const place of this.switches) {
      if ((await client.readNumber(place, 'raw')) !== 1) throw dialogue.doubt('has cut its oscillator off the mixers');
    }
  }
}

async function findSwitches(client: IioClient, pins: IioDevice): Promise<Place[]> {
  const switches: Place[] = [];
  for (const { id } of pins.channels.filter((channel) => channel.output)) {
    const place = output(pins, id);
    if (SWITCH_LABELS.includes(await client.read(place, 'label'))) switches.push(place);
  }
  if (switches.length === SWITCH_LABELS.length) return switches;
  throw client.dialogue.mismatch(`it lacks the outputs ${SWITCH_LABELS.join(' and ')}`);
}
