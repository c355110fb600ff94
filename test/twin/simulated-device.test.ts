import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { decodeSamples, energy, openRig, tabulate } from '../../index.js';
import { scratchFolder } from '../support/cli.js';

/** A radio whose driver does nothing, so that the test itself can play the emulator's part. */
const PLUGIN = `export default ({ z, defineDriver, defineEmulator }) => ({
  drivers: {
    idle: defineDriver({
      settings: z.strictObject({ side: z.enum(['transmitter', 'receiver']) }),
      specs({ side }) {
        const antenna = { geometry: { kind: 'free', positionsM: [[0, 0, 0]] }, channels: 1 };
        return { [side]: { ...antenna, powerDbm: 0, gainDb: 0, synchronized: true, staleCaptures: 0 } };
      },
      async connect(_, { side }) {
        let state = { on: false };
        const roles = { [side]: { read: async () => state, set: async (next) => (state = next) } };
        return { identify: async () => ({ identity: { model: 'idle' }, simulated: true, roles }), close: async () => {} };
      },
    }),
  },
  emulators: {
    idle: defineEmulator({ usualLink: 'tcp', endpoint: (name, device) => ((views[name] = device), () => () => {}) }),
  },
});`;

const RIG = `
carrierHz: 3e9
plugins: idle.mjs
devices:
  tx: { driver: idle, side: transmitter, pose: { positionM: [0, 0, 0] } }
  rx: { driver: idle, side: receiver, pose: { positionM: [0, 0, 10], facingM: [0, 0, 0] } }
scene: { kind: room, noiseDbm: -200 }`;

async function openViews() {
  const views = {};
  vi.stubGlobal('views', views);
  const folder = scratchFolder({ 'idle.mjs': PLUGIN, 'rig.yaml': RIG });
  const rig = await openRig(join(folder, 'rig.yaml'), { db: join(folder, 'beamrig.db') });
  onTestFinished(async () => void (vi.unstubAllGlobals(), await rig.close()));
  return views;
}

it("lets a plugin's emulator transmit, capture and wait", async () => {
  const { tx, rx } = await openViews();
  expect([tx.settings, tx.spec('transmitter').channels]).toEqual([{ side: 'transmitter' }, 1]);
  tx.load(tabulate([1, 1], () => ({ re: 1, im: 0 })));
  const heardAt = (powerDbm) => {
    tx.set('transmitter', { ...tx.read('transmitter'), on: true, powerDbm });
    return rx.capture({ samples: 100 });
  };
  const weak = heardAt(0);
  rx.advance(0.5);
  const strong = heardAt(10);
  expect(strong.shape).toEqual([1, 100]);
  expect(energy(decodeSamples(strong)) / energy(decodeSamples(weak))).toBeCloseTo(10, 3);
  expect(strong.timeS - weak.timeS).toBeCloseTo(0.5 + 100 / 1e6, 9);
});

it('refuses what the device cannot do, and still offers simulation.world', async () => {
  const { tx } = await openViews();
  expect(() => tx.measure()).toThrow('the twin has no meter "tx"');
  expect(() => tx.load(tabulate([2, 1], () => ({ re: 1, im: 0 })))).toThrow(RangeError);
  expect(tx.world.read('tx', 'transmitter')).toEqual(tx.read('transmitter'));
});
