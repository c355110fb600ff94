// A user's driver with its emulator, in strict TypeScript: a power meter that adds the gain of its amplifier.
import { BadReply, defineDriver, defineEmulator, Dialogue, lineByLine, nowS, powerReading, z } from 'beamrig';
import type { MeterRole, MeterState, MeterSweep, SceneKind, Wire } from 'beamrig';

const SWEEP: MeterSweep = { spanHz: 0, points: 1, bandwidthHz: 1000, powerDbm: 0 };
const settings = z.strictObject({ amplifierDb: z.number() });

async function askLevel(wire: Wire): Promise<number> {
  wire.send('LEVEL?\n');
  const level = Number(await wire.line());
  if (Number.isNaN(level)) throw new BadReply('its answer was no number');
  return level;
}

export const drivers = {
  amplified: defineDriver({
    settings,
    specs: () => ({
      meter: { geometry: { kind: 'free', positionsM: [[0, 0, 0]] }, quantity: 'power', unit: 'dBm', ...SWEEP },
    }),
    async connect(contact) {
      const dialogue = await Dialogue.open(contact, {});
      let state: MeterState = { centerHz: 0, ...SWEEP };
      const meter: MeterRole = {
        read: async () => state,
        set: async (next) => (state = next),
        measure: async () => powerReading(nowS(), await dialogue.ask({ name: 'LEVEL?', talk: askLevel }), 'dBm'),
      };
      return {
        identify: async () => ({ identity: { model: 'Amplified' }, simulated: true, roles: { meter } }),
        close: () => dialogue.close(),
      };
    },
  }),
};

export const emulators = {
  amplified: defineEmulator({
    settings,
    usualLink: 'tcp',
    endpoint: (_name, device) => (send) =>
      lineByLine(() => {
        const level: number = device.measure().values[0] + device.settings.amplifierDb;
        send(new TextEncoder().encode(`${level}\n`));
      }),
  }),
};

// As for the first release, a scene may pass on only the three arguments that it knows of.
export const wrapping = (inner: SceneKind): SceneKind => ({
  ...inner,
  draw: (given, random, context) => inner.draw(given, random, context),
});
