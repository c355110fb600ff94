/** The signal of a RIS rig, made in the time domain from the shaped pulse and sharing no code with the estimators. */
import { complexArray, range, realArray, tabulate, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';

const PULSE_HALF_SPAN = 48;
const RADIANS = Math.PI / 180;

export const turn = (turns, size = 1) => ({
  re: size * Math.cos(2 * Math.PI * turns),
  im: size * Math.sin(2 * Math.PI * turns),
});
const sum = (values) => values.reduce((a, b) => ({ re: a.re + b.re, im: a.im + b.im }), { re: 0, im: 0 });

/** A small rig. `settings` are also the estimators'. */
export function makeRig(random, { settings = {}, ...changes } = {}) {
  const rig = {
    rows: 8,
    columns: 12,
    antennas: 4,
    symbols: 10,
    window: 128,
    table: range(4).map((code) => turn(code / 4)),
    offSymbols: [],
    ...changes,
    settings: {
      zcLength: 256,
      cyclicPrefixSamples: 16,
      rollOff: 0.3,
      sampleRateHz: 10e6,
      spacing: 0.5,
      bsSpacing: 0.5,
      userShiftsSamples: [0],
      ...settings,
    },
  };
  const { rows, columns, antennas, symbols, table, offSymbols } = rig;
  const elements = rows * columns;
  const draw = (i) => table[rig.codes?.[Math.floor(i / elements)][i % elements] ?? random.integer(table.length)];
  return {
    risToBs: tabulate([antennas, rows, columns], () => turn(random.uniform(), Math.sqrt(0.5 / elements))),
    risStates: tabulate([symbols, rows, columns], (i) =>
      offSymbols.includes(Math.floor(i / elements)) ? turn(0, 0) : draw(i),
    ),
    ...rig,
  };
}

/** Spherical waves to a line of antennas parallel to the rows, its centre at `centre` wavelengths from the surface's. */
export function lineOfSight(rows, columns, antennas, antennaSpacing, [x, y, z]) {
  return tabulate([antennas, rows, columns], (i) => {
    const [m, p, q] = [Math.floor(i / (rows * columns)), Math.floor(i / columns) % rows, i % columns];
    const along = x + (m - (antennas - 1) / 2) * antennaSpacing - (q - (columns - 1) / 2) / 2;
    return turn(-Math.hypot(along, y - (p - (rows - 1) / 2) / 2, z), Math.sqrt(0.5 / (rows * columns)));
  });
}

export const risPath = (delaySamples, dopplerHz, azimuthDeg, elevationDeg, gain, user = 0) => ({
  user,
  delaySamples,
  dopplerHz,
  azimuthDeg,
  elevationDeg,
  gain,
});

export const directPath = (delaySamples, dopplerHz, angleDeg, gain) => ({
  user: 0,
  delaySamples,
  dopplerHz,
  angleDeg,
  gain,
});

function pulse(t, rollOff) {
  if (Math.abs(t) < 1e-9) return 1;
  if (Math.abs(Math.abs(2 * rollOff * t) - 1) < 1e-9) return Math.sin(Math.PI * t) / (4 * t);
  return ((Math.sin(Math.PI * t) / (Math.PI * t)) * Math.cos(Math.PI * rollOff * t)) / (1 - (2 * rollOff * t) ** 2);
}

/** The pulse delayed and sampled, as [time, value]. */
function pulseTaps(delay, rollOff) {
  const first = Math.round(delay) - PULSE_HALF_SPAN;
  return range(2 * PULSE_HALF_SPAN + 1).map((i) => [first + i, pulse(first + i - delay, rollOff)]);
}

function steering({ azimuthDeg, elevationDeg }, { rows, columns, settings }) {
  const [along, between = along] = [settings.spacing].flat();
  const u = along * Math.cos(elevationDeg * RADIANS) * Math.sin(azimuthDeg * RADIANS);
  const v = between * Math.sin(elevationDeg * RADIANS);
  return range(rows * columns).map((e) => turn((e % columns) * u + Math.floor(e / columns) * v));
}

/** What each antenna hears of a unit path under one state, which is a list of the elements' coefficients. */
function heardOf(path, rig) {
  const antennas = range(rig.antennas);
  if ('angleDeg' in path) {
    return () => antennas.map((m) => turn(rig.settings.bsSpacing * m * Math.sin(path.angleDeg * RADIANS)));
  }
  const wave = steering(path, rig);
  const through = antennas.map((m) => wave.map((a, e) => times(a, valueAt(rig.risToBs, m * wave.length + e))));
  return (state) => through.map((row) => sum(row.map((c, e) => times(c, state[e]))));
}

const gainAt = ({ gain, dopplerHz }, time, { settings }) =>
  times(gain, turn((dopplerHz * time) / settings.sampleRateHz));

/** symbols × antennas × window, without noise. */
export function render(rig, paths) {
  const { symbols, antennas, window, rows, columns, starts } = rig;
  const { zcLength, cyclicPrefixSamples, rollOff, userShiftsSamples } = rig.settings;
  const samples = complexArray([symbols, antennas, window]);
  for (const path of paths) {
    const taps = pulseTaps(userShiftsSamples[path.user] + path.delaySamples, rollOff);
    const shaped = range(window).map((i) => {
      const n = i - Math.floor(window / 2);
      const pilot = sum(taps.map(([at, value]) => turn((n - at) ** 2 / (2 * zcLength), value)));
      return times(pilot, gainAt({ ...path, gain: turn(0) }, n, rig));
    });
    const heard = heardOf(path, rig);
    for (const k of range(symbols)) {
      const gain = gainAt(path, starts ? starts[k] - starts[0] : k * (zcLength + cyclicPrefixSamples), rig);
      heard(range(rows * columns).map((e) => valueAt(rig.risStates, k * rows * columns + e))).forEach((b, m) => {
        const amplitude = times(gain, b);
        shaped.forEach((value, i) => {
          const { re, im } = times(amplitude, value);
          samples.data[2 * ((k * antennas + m) * window + i)] += re;
          samples.data[2 * ((k * antennas + m) * window + i) + 1] += im;
        });
      });
    }
  }
  return samples;
}

/** The estimators' inputs. */
export function record(rig, paths, noisePower, random) {
  const samples = render(rig, paths);
  random.complexNormals(samples.shape, noisePower).data.forEach((noise, i) => (samples.data[i] += noise));
  const symbolStartsSamples = rig.starts && realArray([rig.symbols], Float64Array.from(rig.starts));
  return { samples, risStates: rig.risStates, risToBs: rig.risToBs, symbolStartsSamples };
}

/** elements × subcarriers, as the transform of the sampled pulses. */
export function trueChannel(rig, paths, time, subcarriers) {
  const { zcLength, rollOff } = rig.settings;
  const parts = paths.map((path) => ({
    wave: 'angleDeg' in path ? heardOf(path, rig)() : steering(path, rig),
    spectrum: subcarriers.map((subcarrier) => {
      const taps = pulseTaps(path.delaySamples, rollOff);
      return times(gainAt(path, time, rig), sum(taps.map(([at, value]) => turn((-subcarrier * at) / zcLength, value))));
    }),
  }));
  const count = subcarriers.length;
  return tabulate([parts[0].wave.length, count], (i) =>
    sum(parts.map(({ wave, spectrum }) => times(wave[Math.floor(i / count)], spectrum[i % count]))),
  );
}

/** The power at all antennas under a configuration, by the midpoint rule over the flat band. */
export function truePower(rig, paths, codes, time = 0) {
  const state = codes.flat().map((code) => rig.table[code]);
  const heard = paths.map((path) => heardOf(path, rig)(state).map((b) => times(b, gainAt(path, time, rig))));
  const frequencies = range(400).map((i) => ((i + 0.5) / 400 - 0.5) * (1 - rig.settings.rollOff));
  let power = 0;
  for (const frequency of frequencies) {
    for (const m of range(rig.antennas)) {
      const { re, im } = sum(paths.map((path, i) => times(heard[i][m], turn(-frequency * path.delaySamples))));
      power += (re * re + im * im) / frequencies.length;
    }
  }
  return power;
}

export function nmse(estimate, truth) {
  const error = truth.data.reduce((total, value, i) => total + (value - estimate.data[i]) ** 2, 0);
  return error / truth.data.reduce((total, value) => total + value ** 2, 0);
}
