import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { serveTwin } from '../../controller/rig/served-twin.js';
import { scratchFolder } from './cli.js';

export const CARRIER_HZ = 10.5e9;
export const RATE_HZ = 4e6;

/** A flawless kit, and a beacon an eighth of the sample rate above the carrier. */
export function phaserRig({ phaser = {}, pluto = {}, receiver = {}, scene = {}, ...rest } = {}) {
  return {
    carrierHz: CARRIER_HZ,
    sampleRateHz: RATE_HZ,
    devices: {
      phaser: { driver: 'phaser', ...phaser },
      pluto: { driver: 'phaser-pluto', receiver: { behind: 'phaser', gainDb: 30, ...receiver }, ...pluto },
    },
    scene: { snrDb: 60, beacon: { frequencyHz: CARRIER_HZ + RATE_HZ / 8 }, paths: [{ angleDeg: 20 }], ...scene },
    ...rest,
  };
}

/** Serves a rig's twin on loopback for the current test. `rig` is an object, or the path of a file. */
export async function serveKit(rig) {
  const folder = scratchFolder({ 'rig.yaml': stringify(rig) });
  const writeRig = join(folder, 'served.yaml');
  const served = await serveTwin(typeof rig === 'string' ? rig : join(folder, 'rig.yaml'), { writeRig });
  onTestFinished(() => served.close());
  return { links: served.links, rigPath: writeRig };
}

/** The mean of x[n + 1] · conj(x[n]) over one channel of interleaved values: a tone's power, and its turns a sample. */
export function toneOf(values, { first = 0, stride = 2, samples = values.length / stride } = {}) {
  let [re, im] = [0, 0];
  for (let n = 0, at = first; n + 1 < samples; n++, at += stride) {
    re += values[at + stride] * values[at] + values[at + stride + 1] * values[at + 1];
    im += values[at + stride + 1] * values[at] - values[at + stride] * values[at + 1];
  }
  return { amplitude: Math.sqrt(Math.hypot(re, im) / (samples - 1)), turns: Math.atan2(im, re) / (2 * Math.PI) };
}
