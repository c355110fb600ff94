import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { checkRig } from '../../controller/open-rig/check.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { Claims } from '../../controller/open-rig/claims.js';
import { routeTo } from '../../drivers/links/route.js';
import { dialSerial } from '../../drivers/links/serial.js';
import { portWith, usbPortsIn } from '../../drivers/links/usb-ports.js';
import { serve } from '../../twin/serve/serve.js';
import { beamrig, projectPath, scratchFolder, startBeamrig } from '../support/cli.js';
import { runExperiment } from '../support/experiments.js';
import { example } from '../support/instruments.js';
import { controllerOn, failureOf } from '../support/native.js';
import { describeWith } from '../support/programs.js';
import { smallProject, smallExperiment, smallRig } from '../support/small-project.js';
import { rigFile } from './rigs.js';

const PLUGIN = projectPath('test/support/bench-plugin.mjs');
const NOBODY = 65534;
const SWEEP = { procedure: 'beam-sweep', settings: { snapshots: 16 } };

async function servedRig(rig, over) {
  const path = rigFile(rig);
  const writeRig = join(dirname(path), 'served.yaml');
  const twin = await serveTwin(path, { writeRig, over });
  onTestFinished(() => twin.close());
  return parse(readFileSync(writeRig, 'utf8'));
}

describeWith(['socat'], 'beamrig check', () => {
  it('names the expected and the found identity of two twins whose ports are swapped, as run does', async () => {
    const { devices, ...rest } = smallRig();
    const rig = await servedRig({ ...rest, devices: { ...devices, other: devices.user } }, 'serial');
    const { user, other } = rig.devices;
    [user.link, other.link] = [other.link, user.link];
    const { status, stdout } = await beamrig(['check', rigFile(rig)]);
    expect(status).toBe(1);
    expect(stdout).toContain(
      `"user" on ${user.link.path} is model "beamrig twin", serial number "other", ` +
        'but the rig expects model "beamrig twin", serial number "user".',
    );
    expect(stdout).toMatch(/^ok +array .*\n.*serial number "array".*\n.*\n +Passes the protocol's 10 checks/);
    expect(stdout).toMatch(/^ok +scene .*\nNot ready: user, other\.\n$/m);
    const experiment = { ...SWEEP, roles: { transmitter: 'user' } };
    expect((await failureOf(runExperiment({ rig, experiment }))).code).toBe('DEVICE_MISMATCH');
  });

  it.each([
    ['open-source-ris', 'ris'],
    ['python-ris', 'ris'],
    ['open-source-ris', 'analyser'],
    ['tinysa', 'generator'],
  ])("tells two twins of the %s rig's %s apart", async (file, name) => {
    const { carrierHz, devices, scene } = example(`rigs/${file}`);
    const rig = await servedRig({ carrierHz, scene, devices: { one: devices[name], two: devices[name] } });
    expect((await checkRig(rigFile(rig))).ok).toBe(true);
    const { one, two } = rig.devices;
    [one.link, two.link] = [two.link, one.link];
    const [{ error }] = (await checkRig(rigFile(rig))).devices;
    expect(error.problem).toContain(
      `"${two.identity.serial}", but the rig expects serial number "${one.identity.serial}"`,
    );
  });

  it('sends a device that is not the expected one nothing but "describe"', async () => {
    const { devices } = await servedRig(smallRig(), 'tcp');
    const commands = [];
    const tap = (send) => {
      const dialling = routeTo(devices.user.link).dial({ receive: send, lost() {} });
      onTestFinished(async () => (await dialling).close());
      return async (bytes) => (commands.push(bytes[4]), (await dialling).send(bytes));
    };
    const { links, close } = await serve([{ name: 'tap', endpoint: tap, over: 'tcp' }]);
    onTestFinished(close);
    const [{ error }] = (await checkRig(rigFile({ devices: { array: { ...devices.array, link: links.tap } } })))
      .devices;
    expect(error.problem).toMatch(/no beamformer.* It is .*serial number "user"\. The rig expects .*"array"\.$/);
    expect(new Set(commands)).toEqual(new Set([0x01]));
  });

  it('explains a missing port, a busy one and a wrong baud rate, and goes on to the other devices', async () => {
    const garble = (send) => () => send(Buffer.from([0xf8, 0x80, 0xfe]));
    const offers = ['garbled', 'busy'].map((name) => ({ name, endpoint: garble, over: 'serial' }));
    const { links, close } = await serve(offers);
    onTestFinished(close);
    await controllerOn(routeTo(links.busy));
    const device = (link) => ({ link, transmitter: {}, timeoutMs: 300, attempts: 2 });
    const devices = {
      missing: device({ kind: 'serial', path: join(scratchFolder(), 'ttyUSB0') }),
      garbled: device(links.garbled),
      busy: device(links.busy),
      simulated: { transmitter: {} },
    };
    const report = await checkRig(rigFile({ devices }));
    const [missing, garbled, busy, simulated] = report.devices;
    expect(missing.error.cure).toContain('Check that the device is plugged in');
    expect(garbled.error.cure).toContain('baud rate is not 115200');
    expect(busy.error.problem).toContain(`is held by pid ${process.pid}`);
    expect([report.ok, simulated]).toMatchObject([false, { ok: true, simulated: true }]);
  });
});

it('explains a port that the user may not open', async () => {
  const path = join(scratchFolder({ ttyUSB0: '' }), 'ttyUSB0');
  chmodSync(path, 0);
  const dial = () => dialSerial({ kind: 'serial', path, baudRate: 9600 }, { receive() {}, lost() {} });
  const isRoot = process.geteuid() === 0;
  if (isRoot) process.seteuid(NOBODY);
  const { message } = await failureOf(dial()).finally(() => isRoot && process.seteuid(0));
  expect(message).toMatch(/Permission denied.*Join the group/);
});

describe('a port named by its USB serial number', () => {
  /** A sysfs with a hub, adapters on it, and a port on the main board. */
  function portsAmong(adapters) {
    const root = scratchFolder({ 'usb1/idVendor': '1d6b\n', 'usb1/serial': 'HUB\n', 'uart/uevent': '' });
    const list = (name, target) => {
      mkdirSync(join(root, 'tty', name), { recursive: true });
      symlinkSync(target, join(root, 'tty', name, 'device'));
    };
    list('ttyS0', join(root, 'uart'));
    for (const [name, serial] of Object.entries(adapters)) {
      const adapter = join(root, 'usb1', name);
      mkdirSync(join(adapter, '1-1:1.0', name), { recursive: true });
      writeFileSync(join(adapter, 'idVendor'), '0403\n');
      if (serial) writeFileSync(join(adapter, 'serial'), `${serial}\n`);
      list(name, join(adapter, '1-1:1.0', name));
    }
    return usbPortsIn(join(root, 'tty'));
  }

  it('is found whatever its path', () => {
    expect(portWith('B2', portsAmong({ ttyUSB0: 'A1', ttyUSB1: 'B2' }))).toBe('/dev/ttyUSB1');
    expect(portWith('B2', portsAmong({ ttyUSB0: 'B2', ttyUSB1: 'A1' }))).toBe('/dev/ttyUSB0');
  });

  it('is refused where two ports match, or none', () => {
    const ports = portsAmong({ ttyUSB0: 'A1', ttyUSB1: 'A1', ttyUSB2: undefined });
    expect(() => portWith('A1', ports)).toThrow('/dev/ttyUSB0 and /dev/ttyUSB1 share the USB serial number A1');
    expect(() => portWith('HUB', ports)).toThrow('/dev/ttyUSB1 (usbSerial A1), /dev/ttyUSB2.');
  });
});

describe("a plugin's driver with no emulator", () => {
  const rigWith = (generator) => smallRig({ plugins: PLUGIN, user: { transmitter: undefined, ...generator } });

  it('is refused at planning time if it has no link', async () => {
    const rig = rigWith({ driver: 'generator', diary: 'unused' });
    const { name, message } = await failureOf(runExperiment({ rig, experiment: SWEEP }));
    expect(name).toBe('InputError');
    expect(message).toMatch(/rig\.yaml:\d+: devices\.user cannot be simulated.*Give it a link/);
  });

  it('has one controller at a time on its link, until that is killed', async () => {
    const { links, close } = await serve([{ name: 'generator', endpoint: () => () => {}, over: 'tcp' }]);
    onTestFinished(close);
    const generator = { driver: 'generator', diary: 'diary', link: links.generator };
    const experiment = smallExperiment({ procedure: 'misbehave', settings: { by: 'hanging' }, sweep: {} });
    const { cwd, rig } = smallProject({ rig: rigWith(generator), experiment });
    const first = startBeamrig(['run', 'experiment.yaml'], { cwd });
    await first.printed('stderr', /hanging/);

    const user = async () => (await checkRig(rig)).devices[1];
    expect((await user()).error).toMatchObject({
      code: 'DEVICE_BUSY',
      problem: expect.stringContaining(`held by pid ${first.pid} on`),
    });
    const alias = { ...generator, link: { ...links.generator, host: 'localhost' } };
    expect(() => new Claims().take('alias', alias)).toThrow(`held by pid ${first.pid} on`);
    await first.stop('SIGKILL');
    expect(await user()).toMatchObject({ ok: true, identity: { model: 'generator' } });
  });
});

it('does not vouch for a declared device that it could ask nothing', async () => {
  const mute = await serve([{ name: 'table', over: 'tcp', endpoint: () => () => {} }]);
  onTestFinished(() => mute.close());
  const protocol = { move: { send: 'G{azimuth:d}', reply: 'OK' } };
  const table = { driver: 'declared', link: mute.links.table, positioner: {}, protocol };
  const { status, stdout } = await beamrig(['check', rigFile({ carrierHz: 1e9, devices: { table } })]);
  expect([status, stdout.includes('A real device')]).toEqual([0, false]);
  expect(stdout).toContain('Ready, but not heard from: table.');
});
