import { describe, expect, it, onTestFinished } from 'vitest';
import { openRig } from '../../controller/open-rig/open-rig.js';
import { smallProject, smallRig } from '../support/small-project.js';

/** A real turntable, which goes one degree for each time that it is asked where it is. */
const PLUGIN = `export default ({ z, defineDriver }) => ({ drivers: { table: defineDriver({
  settings: z.strictObject({}),
  specs: () => ({ positioner: {
    limits: { azimuthDeg: [0, 9000], elevationDeg: [0, 0] }, toleranceDeg: 0.1, speedDegPerS: 1, settleS: 0, carries: [],
  } }),
  async connect() {
    let [at, target] = [0, 0];
    const read = async () => ({ azimuthDeg: (at += Math.sign(target - at)), elevationDeg: 0, moving: at !== target });
    const positioner = { read, set: (to) => ((target = to.azimuthDeg), read()), stop: async () => void (target = at) };
    return { identify: async () => ({ identity: {}, simulated: false, roles: { positioner } }), close: async () => {} };
  },
}) } });`;

async function open() {
  const { devices, ...rest } = smallRig({ plugins: 'table.mjs' });
  const table = { driver: 'table', link: { kind: 'stdio', command: ['never-started'] } };
  const bench = smallProject({ rig: { ...rest, devices: { ...devices, table } }, files: { 'table.mjs': PLUGIN } });
  const rig = await openRig(bench.rig, { db: bench.db, signal: new AbortController().signal });
  onTestFinished(() => rig.close());
  await rig.device('user').transmit();
  return rig;
}

describe('a long call on an open rig', () => {
  it('stops a move where it is, and neither moves back nor switches the transmitter off', async () => {
    const rig = await open();
    const move = rig.device('table').move({ azimuthDeg: 9000 }, { signal: AbortSignal.timeout(150) });
    await expect(move).rejects.toMatchObject({ code: 'CANCELLED' });
    const stopped = rig.device('table').state.positioner;
    expect(stopped.moving).toBe(false);
    expect(stopped.azimuthDeg).toBeGreaterThan(0);
    await rig.device('array').capture(4);
    expect([rig.device('table').state.positioner, rig.device('user').state.transmitter.on]).toEqual([stopped, true]);
  });

  it('ends a wait at its signal, and when the rig is made safe', async () => {
    const rig = await open();
    await expect(rig.wait(3600, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ code: 'CANCELLED' });
    const waiting = rig.wait(3600).catch(({ code }) => code);
    await new Promise((resolve) => setTimeout(resolve, 100));
    await rig.makeSafe();
    expect(await waiting).toBe('MADE_SAFE');
  });
});
