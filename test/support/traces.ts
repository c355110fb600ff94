/** Small files in each ray tracer's layout. A path is `{ db, deg, ns, from: [θ, φ], to: [θ, φ], hz }`. */
import { realArray, tabulate } from '../../core/arrays.js';
import { npzBytes } from './npy.js';

const RADIANS = Math.PI / 180;
const real = (shape, values) => realArray(shape, Float64Array.from(values));

/** Each link is `[transmitter, receiver, ...steps]`. */
export const qdText = (...links) =>
  links
    .map(([TX, RX, ...steps]) => {
      const all = (valueOf) => steps.map((paths) => paths.map(valueOf));
      return `${JSON.stringify({
        ...{ TX, RX, PAA_TX: 0, PAA_RX: 0 },
        ...{ Delay: all(({ ns }) => ns * 1e-9), Gain: all(({ db }) => db), Phase: all(({ deg }) => deg * RADIANS) },
        ...{ AODEL: all(({ from }) => from[0]), AODAZ: all(({ from }) => from[1]) },
        ...{ AOAEL: all(({ to }) => to[0]), AOAAZ: all(({ to }) => to[1]) },
      })}\n`;
    })
    .join('');

export const qdSettings = (carrierHz, steps = 1, durationS = 1) =>
  `ParameterName\tParameterValue\nnumberOfTimeDivisions\t${steps}\ntotalTimeDuration\t${durationS}\ncarrierFrequency\t${carrierHz}`;

/** One list of paths for each receiver. A path with no `deg` has the older eight columns. */
export const insiteText = (...receivers) =>
  [
    '# Receiver Set: users',
    receivers.length,
    ...receivers.flatMap((paths, receiver) => [
      `${receiver + 1} ${paths.length}`,
      ...(paths.length > 0 ? ['-90.0 0.1E-06 0.1E-08'] : []),
      ...paths.flatMap(({ db, deg = '', ns, from, to }, index) => [
        [index + 1, 1, db, deg, `${ns}E-09`, ...to, ...from].join('  '),
        ...['Tx-R-Rx', '0 0 1', '1 1 1', '2 0 1'],
      ]),
    ]),
    '',
  ].join('\n');

const padded = (lists, valueOf, filler) => {
  const width = Math.max(...lists.map(({ length }) => length)) + 1;
  const values = lists.flatMap((paths) => [...paths.map(valueOf), ...Array(width - paths.length).fill(filler)]);
  return { width, values };
};

export function deepMimoFiles(receivers, rt_params) {
  const quantities = {
    ...{ power: ({ db }) => db, phase: ({ deg }) => deg, delay: ({ ns }) => ns * 1e-9 },
    ...{ aod_el: ({ from }) => from[0], aod_az: ({ from }) => from[1] },
    ...{ aoa_el: ({ to }) => to[0], aoa_az: ({ to }) => to[1] },
  };
  const files = Object.entries(quantities).map(([name, valueOf]) => {
    const { width, values } = padded(receivers, valueOf, NaN);
    return [`${name}_t001_tx002_r000.npz`, npzBytes({ [name]: real([receivers.length, width], values) })];
  });
  return { ...Object.fromEntries(files), ...(rt_params && { 'params.json': JSON.stringify({ rt_params }) }) };
}

/** Of `Paths` with a synthetic array. `links[receiver][transmitter]` is a list of paths. */
export function sionnaArrays(links, carrierHz) {
  const [lists, receivers, transmitters] = [links.flat(), links.length, links[0].length];
  const { width } = padded(lists, () => 0, 0);
  const of = (valueOf, filler = 0) => real([receivers, transmitters, width], padded(lists, valueOf, filler).values);
  const part = (project) => [...of(({ db, deg }) => 10 ** (db / 20) * project(deg * RADIANS)).data];
  return {
    a: real([2, receivers, 1, transmitters, 1, width], [...part(Math.cos), ...part(Math.sin)]),
    tau: of(({ ns }) => ns * 1e-9, -1),
    ...{ theta_t: of(({ from }) => from[0] * RADIANS), phi_t: of(({ from }) => from[1] * RADIANS) },
    ...{ theta_r: of(({ to }) => to[0] * RADIANS), phi_r: of(({ to }) => to[1] * RADIANS) },
    doppler: of(({ hz = 0 }) => hz),
    ...(carrierHz && { frequency: real([1], [carrierHz]) }),
  };
}

/** `a` as `cir()` gives it: complex, with a last axis of times. */
export function withTimeAxis({ a, ...others }, times, turnsAt) {
  const size = a.data.length / 2;
  const turned = tabulate([...a.shape.slice(1), times], (index) => {
    const at = Math.floor(index / times);
    const angle = Math.atan2(a.data[size + at], a.data[at]) + 2 * Math.PI * turnsAt(at, index % times);
    const magnitude = Math.hypot(a.data[at], a.data[size + at]);
    return { re: magnitude * Math.cos(angle), im: magnitude * Math.sin(angle) };
  });
  return { ...others, a: turned };
}
