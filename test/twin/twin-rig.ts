import { onTestFinished } from 'vitest';
import { resolveRig } from '../../controller/rig/rig.js';
import { YamlFile } from '../../controller/rig/yaml-file.js';
import { partsOfRig } from '../../controller/rig/parts.js';
import { fullScaleSignals } from '../../controller/procedures/captures.js';
import { Devices } from '../../controller/open-rig/devices.js';
import { connect } from '../../controller/open-rig/connections.js';
import { range, slices, tabulate, valueAt } from '../../core/arrays.js';
import { energy } from '../../core/elementwise.js';
import { stateFor } from '../../drivers/roles/beamformer.js';

export const SAMPLE_RATE_HZ = 1e6;
const CARRIER_HZ = 10e9;

export const turn = (turns, size = 1) => ({
  re: size * Math.cos(2 * Math.PI * turns),
  im: size * Math.sin(2 * Math.PI * turns),
});
export const sine = (angleDeg) => Math.sin((angleDeg * Math.PI) / 180);
export const line = (elements) => ({ kind: 'line', elements, spacing: 0.5 });
export const tone = (turnsPerSample, length) => tabulate([1, length], (n) => turn(n * turnsPerSample));
export const valuesOf = (array) => range(array.data.length / 2).map((index) => valueAt(array, index));
export const meanPower = (array) => (2 * energy(array)) / array.data.length;
export const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
export const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
export const db = (power) => 10 * Math.log10(power);

/** The largest distance of an array's values from `expected(index)`. */
export const worstError = (array, expected) =>
  Math.max(...valuesOf(array).map(({ re, im }, i) => Math.hypot(re - expected(i).re, im - expected(i).im)));

/** Connects to the twin of a rig, which is given as its file would be. */
export async function openTwinRig(written) {
  const file = YamlFile.parse(JSON.stringify(written), 'rig.yaml', 'rig');
  const parts = await partsOfRig(file);
  const rig = await resolveRig(file.value, file, parts);
  const connections = await connect(rig, parts);
  onTestFinished(() => connections.close());
  const rigDevices = new Devices(connections);
  await rigDevices.adopt(rig);
  return { rig, rigDevices };
}

/**
 * A twin reached through its drivers, with no log. `array` is the receiving device. Unless told otherwise it hears a
 * constant 1, without noise, from broadside.
 */
export async function startTwin(array = {}, { scene, seed = 0, waveform = tone(0, 1) } = {}) {
  const written = {
    carrierHz: CARRIER_HZ,
    sampleRateHz: SAMPLE_RATE_HZ,
    seed,
    devices: { array: { receiver: {}, ...array }, user: { transmitter: {} } },
    scene: { snrDb: 300, paths: [{ angleDeg: 0 }], ...scene },
  };
  const { rig, rigDevices } = await openTwinRig(written);

  const set = (device, role, state) =>
    rigDevices.set({ device, role, state: { ...rigDevices.state[device][role], ...state } });
  const spec = rig.devices.array.specs.beamformer;
  await rigDevices.load('user', waveform);
  await set('user', 'transmitter', { on: true });
  return {
    set,
    wait: (samples) => rigDevices.wait(samples / SAMPLE_RATE_HZ),
    startTrial: (trial, point = 0) => rigDevices.scene.start({ seed: 1, point, trial }),
    truth: (timesS = [0]) =>
      rigDevices.scene.truth({ from: 'user', to: 'array', carrierHz: CARRIER_HZ, timesS, offsetsHz: [0] }),
    /** One vector for each chain. */
    capture: async (samples = 1) =>
      slices(fullScaleSignals(await rigDevices.role('array', 'receiver').capture({ samples }))),
    /** Points each chain at its angle. */
    steer(...anglesDeg) {
      const { elements } = spec.geometry;
      const weightAt = (i) => turn((-(i % elements) * sine(anglesDeg[Math.floor(i / elements)])) / 2);
      return set('array', 'beamformer', stateFor(spec, tabulate([spec.chains, elements], weightAt)));
    },
  };
}
