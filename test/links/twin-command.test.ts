import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { parse } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { isRunning } from '../../core/processes.js';
import { routeTo } from '../../drivers/links/route.js';
import { transmitterCommands } from '../../drivers/native/commands.js';
import { projectPath, scratchFolder, startBeamrig } from '../support/cli.js';
import { controllerOn, failureOf } from '../support/native.js';
import { describeWith } from '../support/programs.js';

const POLLING = { timeout: 60_000, interval: 20 };
const RIG = projectPath('examples/starter/rig.yaml');

async function startTwin(...args) {
  const cwd = scratchFolder();
  const twin = startBeamrig(['twin', RIG, '--write-rig', 'served.yaml', ...args], { cwd, env: { TMPDIR: cwd } });
  await twin.printed('stdout', /^ready$/m);
  return { ...twin, cwd, rig: parse(readFileSync(join(cwd, 'served.yaml'), 'utf8')) };
}

const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g).map(Number);

describeWith(['socat'], 'beamrig twin', () => {
  const onLinux = it.runIf(process.platform === 'linux');

  onLinux('serves each device on its usual link, replaces a socat that dies, and leaves nothing behind', async () => {
    const { rig, pid, stop, cwd } = await startTwin();
    expect([rig.devices.array, rig.devices.user, rig.scene].map(({ link }) => link.kind)).toEqual([
      'serial',
      'serial',
      'tcp',
    ]);

    const { client, events } = await controllerOn(routeTo(rig.devices.user.link), { timeoutMs: 500, attempts: 50 });
    const state = { on: true, carrierHz: 1e9, powerDbm: -7 };
    await client.call(transmitterCommands.set, state);
    for (const socat of childrenOf(pid)) process.kill(socat, 'SIGKILL');
    await vi.waitUntil(() => events.includes('LINK_LOST'), POLLING);
    expect(await client.call(transmitterCommands.read)).toEqual(state);
    await client.close();

    const children = childrenOf(pid);
    expect(await stop('SIGINT')).toMatchObject({ status: 0, stdout: 'ready\n' });
    expect(children.filter(isRunning)).toEqual([]);
    expect(readdirSync(cwd)).toEqual(['served.yaml']);
  });

  onLinux('leaves no socat behind even when it is killed', async () => {
    const { rig, pid, stop } = await startTwin('--over', 'serial');
    const socats = childrenOf(pid);
    expect(socats).toHaveLength(3);
    await stop('SIGKILL');
    await vi.waitUntil(() => !socats.some(isRunning), POLLING);
    expect(readdirSync(dirname(rig.scene.link.path))).toEqual([]);
  });
});

describe('a served twin', () => {
  it('refuses a second controller, and lets it in at once when the first is killed, with the transmitter off', async () => {
    const cwd = scratchFolder({
      'rig.yaml': readFileSync(RIG, 'utf8').replace('  user:\n', '$&    watchdogMs: 3600000\n'),
    });
    const served = await serveTwin(join(cwd, 'rig.yaml'), { over: 'tcp', writeRig: join(cwd, 'served.yaml') });
    try {
      const experiment = projectPath('examples/starter/experiment.yaml');
      const args = ['--rig', 'served.yaml', '--set', 'trials=100000', '--progress', 'jsonl'];
      const first = startBeamrig(['run', experiment, ...args], { cwd });
      await first.printed('stderr', /"runsSaved":[1-9]/);

      const { client } = await controllerOn(routeTo(served.links.user), { timeoutMs: 20_000 });
      const { code, problem } = await failureOf(client.call(transmitterCommands.read));
      expect([code, problem]).toEqual(['DEVICE_BUSY', expect.stringContaining(`pid ${first.pid} on `)]);
      await first.stop('SIGKILL');
      expect((await client.call(transmitterCommands.read)).on).toBe(false);
    } finally {
      await served.close();
    }
  });

  it.each([
    ['FILE_EXISTS', { writeRig: 'mine.yaml' }],
    ['FILE_EXISTS', { writeRig: '.' }],
    ['FILE_UNWRITABLE', { writeRig: 'absent/served.yaml' }],
    ['USAGE', { broker: 'mqtt://127.0.0.1:1' }],
    ['USAGE', { caFile: 'ca.pem' }],
  ])('is refused with %s for %j, and touches no file', async (code, { writeRig = 'served.yaml', ...options }) => {
    const folder = scratchFolder({ 'mine.yaml': 'my rig' });
    const error = await failureOf(serveTwin(RIG, { over: 'tcp', writeRig: join(folder, writeRig), ...options }));
    expect(error).toMatchObject({ name: 'InputError', code });
    expect([readdirSync(folder), readFileSync(join(folder, 'mine.yaml'), 'utf8')]).toEqual([['mine.yaml'], 'my rig']);
  });
});
