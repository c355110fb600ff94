import { describe, expect, it } from 'vitest';
import { valueAt } from '../../core/arrays.js';
import { runExperiment } from '../support/experiments.js';
import { codesOf } from '../support/line-array.js';
import { line, sine, turn, worstError } from '../twin/twin-rig.js';

const array = { geometry: line(4), receiver: { synchronized: true } };
const user = { transmitter: {} };

function record({ devices = { array, user }, scene, settings, ...experiment } = {}) {
  return runExperiment({
    rig: { carrierHz: 28e9, devices, scene: { snrDb: 200, paths: [{ angleDeg: 20 }], ...scene } },
    experiment: { procedure: 'record', settings: { samples: 1, ...settings }, ...experiment },
  });
}

describe('record', () => {
  it("warns that the rig's transmitter stays off, unless that was asked for", async () => {
    const message = expect.stringMatching(/"user".*settings\.transmit/);
    expect((await record()).warnings).toEqual([{ code: 'TRANSMITTER_OFF', message }]);
    expect(codesOf(await record({ settings: { transmit: false } }))).toEqual([]);
    expect(codesOf(await record({ devices: { array } }))).toEqual([]);
    expect(codesOf(await record({ devices: { vna: { meter: { quantity: 's21' } }, user } }))).toEqual([]);
  });

  it('sends a tone, and labels the run with the angles and the channel that the tone met', async () => {
    const scene = { paths: [{ angleDeg: 20, delayS: 0.4e-6 }] };
    const campaign = await record({ scene, settings: { transmit: true, captures: 3 } });
    // The tone is 250 kHz from the carrier, so the delay turns it back by a tenth of a turn.
    const channel = (element) => turn((element * sine(20)) / 2 - 0.1);
    const [[first, ...rest], [truth]] = [campaign.readCaptures('record'), campaign.readTruths()];
    expect(rest).toHaveLength(2);
    expect(worstError(first.samples, channel)).toBeLessThan(1e-6);
    expect(worstError(truth.channel, channel)).toBeLessThan(1e-9);
    expect(truth.anglesDeg[0]).toBeCloseTo(20, 9);
    expect(campaign.warnings).toEqual([]);
  });

  it('sends to a power meter too', async () => {
    const scene = { paths: [{ angleDeg: 20, gainDb: -7 }] };
    const campaign = await record({ devices: { sensor: { meter: {} }, user }, scene, settings: { transmit: true } });
    expect(campaign.readCaptures()[0].samples.data[0]).toBeCloseTo(-7, 6);
    expect(valueAt(campaign.readTruths()[0].channel, 0).re).toBeCloseTo(10 ** (-7 / 20), 9);
  });

  it('refuses to transmit without a transmitter', async () => {
    await expect(record({ devices: { array }, settings: { transmit: true } })).rejects.toThrow(/needs a transmitter/);
  });
});

describe('draws', () => {
  const sweep = { 'scene.snrDb': [0, 10, 20] };
  const distinct = async (label, experiment) =>
    new Set((await record({ sweep, trials: 2, ...experiment })).readTruths().map(label)).size;

  it.each([
    [undefined, 2],
    ['paired', 2],
    ['independent', 6],
  ])('%s gives %i different scenes in 2 trials of 3 points', async (draws, count) => {
    const paths = { draws, scene: { paths: 1 }, settings: { transmit: true } };
    expect(await distinct(({ anglesDeg }) => anglesDeg[0], paths)).toBe(count);
    const beacon = { draws, devices: { array }, scene: { beacon: { frequencyHz: 28e9, spreadHz: 1e5 } } };
    expect(await distinct(({ toneHz }) => toneHz, beacon)).toBe(count);
  });
});
