import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { checkRig } from '../../controller/open-rig/check.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { describeWithPython, python } from '../support/python.js';
import { breachesOf, POLLING, reach, rigFile } from './rigs.js';

const BBOX = { geometry: { kind: 'line', elements: 4, spacing: 0.5 }, beamformer: { phaseBits: 6, gainBits: 3 } };
const RIS = { geometry: { kind: 'planar', rows: 2, columns: 3, spacing: 0.5 }, surface: { bits: 1 } };
const BBOX_OPTIONS = 'bbox --serial BOX1 --mode rx --frequency-ghz 28 --gain-bits 3';
const AT_START = ['setChannelGainPhase', 0, [6.5, 6.5, 6.5, 6.5], [0, 0, 0, 0]];

function adapter(options, roles) {
  vi.stubEnv('PYTHONPATH', projectPath('test/support/tlkcore-stand-in'));
  const chatter = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => (vi.unstubAllEnvs(), chatter.mockRestore()));
  const root = scratchFolder();
  const command = [python, '-B', projectPath('examples/adapters/tmytek.py'), ...options.split(' '), '--root', root];
  const diary = join(root, 'diary');
  return {
    root,
    device: { ...roles, link: { kind: 'stdio', command }, timeoutMs: 20_000, reconnectMs: 0, attempts: 1 },
    told: () =>
      existsSync(diary)
        ? readFileSync(diary, 'utf8')
            .trim()
            .split('\n')
            .map((line) => JSON.parse(line))
        : [],
    printed: () => chatter.mock.calls.join(''),
  };
}

describeWithPython('the TMYTEK adapter, on a stand-in for tlkcore', () => {
  it('passes check as a BBox, which it puts into the state that it reports', async () => {
    const { device, told } = adapter(BBOX_OPTIONS, BBOX);
    const [report] = (await checkRig(rigFile({ devices: { array: device } }))).devices;
    expect(report).toMatchObject({ ok: true, identity: { model: 'TMYTEK BBoxLite', serial: 'BOX1' } });
    expect(breachesOf(report)).toEqual([]);
    expect(new Set(told().map(String))).toEqual(new Set([String(AT_START), 'DeInitDev']));
  });

  it("sets all of a BBox's channels at once, on its own steps, passes a failure on, and then vouches for no state", async () => {
    const { device, told, root } = adapter(BBOX_OPTIONS, BBOX);
    const { roles, close } = await reach(device);
    const state = { phaseCodes: [0, 16, 21, 63], gainCodes: [0, 1, 0, 7] };
    await roles.beamformer.set(state);
    writeFileSync(join(root, 'refusing'), '');
    await expect(roles.beamformer.set({ ...state, phaseCodes: [1, 1, 1, 1] })).rejects.toThrow('socket timeout');
    await expect(roles.beamformer.read()).rejects.toThrow('BOX1 is in an unknown state');
    await close();
    expect(told()).toEqual([AT_START, ['setChannelGainPhase', 0, [6.5, 6, 6.5, 3], [0, 90, 120, 355]], ['DeInitDev']]);
  });

  it('gives a RIS its top row first, and refuses a pattern that does not read back', async () => {
    const codes = [1, 0, 0, 0, 1, 1];
    const { device, told } = adapter('ris --serial RIS1 --address 192.0.2.1 --device-type 9', RIS);
    await (await reach(device)).roles.surface.set({ codes });
    expect(told()).toEqual([
      [
        'setRISPattern',
        {
          1: [
            [0, 1, 1],
            [1, 0, 0],
          ],
        },
      ],
    ]);
    const stuck = await reach(adapter('ris --serial STUCK', RIS).device);
    await expect(stuck.roles.surface.set({ codes })).rejects.toThrow('read back');
  });

  it.each([
    [BBOX_OPTIONS.replace('28', '39'), 'tables for [27.0, 28.0] GHz, and not for 39'],
    [BBOX_OPTIONS.replace('bits 3', 'bits 4'), 'differ by only 4 dB'],
    ['ris --serial RIS2', 'the scan found BOX1, RIS1, STUCK, and not RIS2'],
    ['ris --serial BOX1', 'is a BBoxLite'],
  ])('does not start with %s', async (options, cause) => {
    const { device, printed } = adapter(options, BBOX);
    await expect(reach(device)).rejects.toThrow();
    await vi.waitFor(() => expect(printed()).toContain(cause), POLLING);
  });
});
