import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { move } from '../../controller/open-rig/moving.js';
import { Measurement } from '../../controller/open-rig/measurement.js';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { range, valueAt } from '../../core/arrays.js';
import { fullScaleSignals } from '../../controller/procedures/captures.js';
import { change } from '../../drivers/roles/roles.js';
import { scratchFolder } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { line, openTwinRig, SAMPLE_RATE_HZ, tone, turn } from '../twin/twin-rig.js';
import { at, CARRIER_HZ, distance, planar } from '../twin/room.js';

const proceed = async () => undefined;

describe('a sequence of patterns', () => {
  it.each([
    ['runs as tables, with no time between steps', 3, [2050, 2070, 2090]],
    ['is stepped where there are none', 0, [2010, 3030, 4050]],
  ])('%s', async (_, tablePatterns, firstStarts) => {
    const { rig, rigDevices } = await openTwinRig({
      carrierHz: CARRIER_HZ,
      sampleRateHz: SAMPLE_RATE_HZ,
      devices: {
        user: { transmitter: {} },
        ris: {
          geometry: planar(1, 1),
          surface: { bits: 3, settleS: 4e-6, tablePatterns },
          pose: {},
          twin: { stepTimeS: 1e-3 },
        },
        rx: { geometry: line(2), receiver: { synchronized: true }, pose: at(0, 0, 1e4) },
      },
      scene: { kind: 'ris-paths', snrDb: 300, paths: [{ phaseDeg: 0, dopplerHz: 100 }] },
    });
    const bound = (device, role) => ({ device, role, spec: rig.devices[device].specs[role] });
    const run = new Measurement({
      devices: rigDevices,
      rig,
      carrierHz: CARRIER_HZ,
      run: { seed: 1, point: 0, trial: 0 },
      checkpoint: proceed,
    });
    await run.begin();
    await run.transmit(bound('user', 'transmitter'), tone(0, 1));
    const steps = range(5).map((code) => [change(bound('ris', 'surface'), { codes: [code] })]);
    const captures = await run.sequence('test', steps, {
      receiver: bound('rx', 'receiver'),
      samples: 7,
      alignSamples: 10,
    });

    const starts = captures.map(({ timeS }) => Math.round(timeS * SAMPLE_RATE_HZ));
    expect(starts.slice(0, 3)).toEqual(firstStarts);
    captures.forEach((capture, code) => {
      expect(capture.state.ris.surface).toEqual({ codes: [code] });
      const lastOfSecondChannel = valueAt(fullScaleSignals(capture), 13);
      expect(distance(lastOfSecondChannel, turn(code / 8 + (100 * (starts[code] + 6)) / SAMPLE_RATE_HZ))).toBeLessThan(
        1e-5,
      );
    });
  });
});

describe('a positioner that takes real time', () => {
  const spec = { limits: { azimuthDeg: [-90, 90], elevationDeg: [0, 0] }, toleranceDeg: 0.1, speedDegPerS: 6 };
  const slowDevices = (anglesDeg) => {
    const read = async () => ({ azimuthDeg: anglesDeg.shift(), elevationDeg: 0, moving: anglesDeg.length > 0 });
    return { set: proceed, read, confirmRole: read };
  };
  const moveTo = (azimuthDeg) => ({ device: 'table', spec, target: { azimuthDeg, elevationDeg: 0 } });

  it('is polled until it rests', async () => {
    const anglesDeg = [0, 4, 9.95, 10.05];
    await move(moveTo(10), slowDevices(anglesDeg), proceed);
    expect(anglesDeg).toEqual([]);
  });

  it('is told to stop when the rig is made safe', async () => {
    const { rigDevices } = await openTwinRig({ carrierHz: CARRIER_HZ, devices: { table: { positioner: {} } } });
    const stop = vi.spyOn(rigDevices.role('table', 'positioner'), 'stop');
    await rigDevices.makeSafe(expect.unreachable);
    expect(stop).toHaveResolvedTimes(1);
  });

  it('can be interrupted on its way, and is never sent past a limit', async () => {
    const stop = () => Promise.reject(new Error('interrupted'));
    await expect(move(moveTo(10), slowDevices([0, 4, 10]), stop)).rejects.toThrow('interrupted');
    await expect(move(moveTo(91), {}, proceed)).rejects.toMatchObject({ code: 'POSITIONER_LIMIT' });
  });
});

it('gives a surface, a meter and a positioner the same bytes over TCP as in memory', async () => {
  const rig = {
    carrierHz: CARRIER_HZ,
    devices: {
      ris: { geometry: planar(3, 3), surface: { bits: 2 }, pose: {}, twin: { stepJitterS: 1e-3, stuckShare: 0.2 } },
      vna: { meter: { quantity: 's21', spanHz: 1e8, points: 3 }, pose: at(1, 0, 2), source: { pose: at(0, 0, 1) } },
      table: { positioner: { carries: 'ris' }, twin: { backlashDeg: 0.3 } },
    },
    scene: { kind: 'room', scatterers: [{ positionM: [0, 2, 2], dopplerHz: 30 }] },
  };
  const experiment = {
    rig: 'rig.yaml',
    procedure: 'pattern-cut',
    settings: { patterns: { beam: { beam: { azimuthDeg: 20 } }, plate: { all: 3 } } },
    sweep: { 'settings.azimuthDeg': [10, -10] },
  };
  const folder = scratchFolder({ 'rig.yaml': stringify(rig), 'cut.yaml': stringify(experiment) });
  const [cut, writeRig] = [join(folder, 'cut.yaml'), join(folder, 'served.yaml')];
  const served = await serveTwin(join(folder, 'rig.yaml'), { over: 'tcp', writeRig });
  onTestFinished(() => served.close());
  const [inMemory, overTcp] = [await runExperimentFile(cut), await runExperimentFile(cut, { rig: writeRig })];
  expect(overTcp).toMatchObject({ captures: 4, capturesSha256: inMemory.capturesSha256 });
});
