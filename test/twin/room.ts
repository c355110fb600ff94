import { change } from '../../drivers/roles/roles.js';
import { fullScaleSignals } from '../../controller/procedures/captures.js';
import { slices, toComplex } from '../../core/arrays.js';
import { decodeSamples } from '../../core/samples.js';
import { openTwinRig, SAMPLE_RATE_HZ, valuesOf } from './twin-rig.js';

export const LIGHT_M_PER_S = 299_792_458;
export const WAVELENGTH_M = 0.05;
export const CARRIER_HZ = LIGHT_M_PER_S / WAVELENGTH_M;

export const at = (...positionM) => ({ positionM });
export const planar = (rows, columns) => ({ kind: 'planar', rows, columns, spacing: 0.5 });
export const magnitude = ({ re, im }) => Math.hypot(re, im);
export const distance = (a, b) => Math.hypot(a.re - b.re, a.im - b.im);

/** A noiseless twin of any devices, in free space unless the scene says otherwise. */
export async function startRoom(devices, scene = {}) {
  const base = scene.kind ? {} : { kind: 'room', noiseDbm: -300 };
  const { rigDevices } = await openTwinRig({
    carrierHz: CARRIER_HZ,
    sampleRateHz: SAMPLE_RATE_HZ,
    devices,
    scene: { ...base, ...scene },
  });
  const set = (device, role, state) => rigDevices.set(change({ device, role }, state));
  return {
    rigDevices,
    set,
    async transmit(device, waveform) {
      await rigDevices.load(device, waveform);
      await set(device, 'transmitter', { on: true, carrierHz: CARRIER_HZ, powerDbm: 0 });
    },
    /** One value for each point. */
    measure: async (device = 'vna') =>
      valuesOf(toComplex(decodeSamples(await rigDevices.role(device, 'meter').measure()))),
    async capture(samples, alignSamples = 1) {
      const capture = await rigDevices.role('rx', 'receiver').capture({ samples, alignSamples });
      return { timeS: capture.timeS, channels: slices(fullScaleSignals(capture)) };
    },
    truth: (query) => rigDevices.scene.truth({ carrierHz: CARRIER_HZ, timesS: [0], offsetsHz: [0], ...query }),
  };
}
