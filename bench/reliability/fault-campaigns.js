// A short campaign for each driver. Its readings differ from one another, so a stale one shows.
import { flatten } from '../../dist/core/overrides.js';

const PATTERNS = { mirror: { all: 1 }, left: { beam: { azimuthDeg: -25 } }, right: { beam: { azimuthDeg: 40 } } };
const BEAMS = { left: { azimuthDeg: -10 }, right: { azimuthDeg: 10 } };

/** A command that is sent twice would draw other noise. */
const NO_NOISE = { 'scene.noiseDbm': -250 };

/** Two positions of a turntable. */
function cut(rig, set = {}) {
  return {
    experiment: 'examples/antenna-pattern.yaml',
    rig: `examples/rigs/${rig}.yaml`,
    set: { 'settings.azimuthDeg': [-20, -15], ...NO_NOISE, ...set },
  };
}

/** Two trials of four readings, for a rig with no turntable. */
function search(rig, set = {}) {
  const settings = { method: 'far-field', measurements: 2, baselineReadings: 1, finalReadings: 1 };
  return {
    experiment: 'examples/ris-search.yaml',
    rig: `examples/rigs/${rig}.yaml`,
    set: { ...flatten(settings, 'settings'), trials: 2, ...NO_NOISE, ...set },
  };
}

/** Two positions of a linear stage. */
const scan = {
  experiment: 'examples/xy-scan.yaml',
  set: { 'settings.xM': [-0.02, 0.03], 'settings.yM': 0.01, ...NO_NOISE },
};

const surfaceCut = (rig, set) => cut(rig, { 'settings.patterns': PATTERNS, ...set });
const fewPoints = { 'devices.analyser.meter.points': 3 };

/** A twin restarts at its rig's carrier, which would hide that it has lost the experiment's. */
const tunedTo = (carrierHz) => ({ 'settings.carrierHz': carrierHz });
const surfaceBand = { ...fewPoints, ...tunedTo(5.5e9) };

const chamber = surfaceCut('ris-chamber', surfaceBand);
const openSourceRis = surfaceCut('open-source-ris', surfaceBand);
const pythonRis = search('python-ris', surfaceBand);
const arduino = search('arduino-ris', tunedTo(3.4e9));
const rawShifters = cut('raw-shifters', { 'settings.beams': BEAMS });
const nativeArray = { experiment: 'bench/reliability/sweep.yaml', set: { trials: 2 } };
const phaser = {
  experiment: 'examples/phaser-sweep.yaml',
  set: {
    'settings.codebook': { kind: 'steered', rangeDeg: [0, 20], stepDeg: 10 },
    'settings.snapshots': 64,
    'scene.snrDb': 100,
    'devices.pluto.twin': {},
    trials: 2,
  },
};

/** A looped tone, recorded in two trials. */
const radio = (rig, set) => ({
  experiment: 'bench/reliability/tone.yaml',
  rig: `examples/rigs/${rig}.yaml`,
  set,
});

/** The surface has the size of the stand-in's. */
const tmytek = { 'devices.ris.geometry.rows': 2, 'devices.ris.geometry.columns': 3, 'devices.ris.surface.settleS': 0 };
const tmytekSearch = search('tmytek', tmytek);
const tmytekBeams = cut('tmytek', { ...tmytek, 'settings.azimuthDeg': 0, 'settings.beams': BEAMS, trials: 2 });
const BBOX = 'bbox --serial BOX1 --mode rx --frequency-ghz 28';

/** By a name for reports. `device` is the one that gets the faults. */
export const CAMPAIGNS = {
  'native surface': { ...chamber, device: 'ris' },
  'native meter': { ...chamber, device: 'analyser' },
  'native positioner': { ...chamber, device: 'table' },
  'native array': { ...nativeArray, device: 'array' },
  'native array that sweeps': {
    ...nativeArray,
    set: { ...nativeArray.set, 'devices.array.beamformer.sweepStates': 3 },
    device: 'array',
  },
  'native transmitter': { ...nativeArray, device: 'user' },
  'Open Source RIS': { ...openSourceRis, device: 'ris' },
  Python_RIS: { ...pythonRis, device: 'ris' },
  'Rohde & Schwarz analyser': { ...openSourceRis, device: 'analyser' },
  'Keysight analyser': { ...pythonRis, device: 'analyser' },
  LibreVNA: { ...search('librevna', surfaceBand), device: 'analyser' },
  'spectrum analyser': { ...arduino, device: 'analyser' },
  generator: { ...arduino, device: 'generator' },
  'network analyser over VXI-11': { ...openSourceRis, device: 'analyser', overVxi11: true },
  'spectrum analyser over VXI-11': { ...arduino, device: 'analyser', overVxi11: true },
  'generator over VXI-11': { ...arduino, device: 'generator', overVxi11: true },
  NanoVNA: { ...cut('nanovna', fewPoints), device: 'analyser' },
  tinySA: { ...cut('tinysa'), device: 'analyser' },
  rotctld: { ...cut('nanovna', fewPoints), device: 'turntable' },
  GRBL: { ...scan, device: 'stage' },
  'native stage': { ...scan, rig: 'bench/reliability/native-stage.yaml', device: 'stage' },
  'declared surface': { ...arduino, device: 'ris' },
  'declared board with three roles': { ...rawShifters, rig: 'bench/reliability/one-sketch.yaml', device: 'board' },
  'declared meter': { ...rawShifters, device: 'detector' },
  'declared positioner': { ...rawShifters, device: 'stepper' },
  Phaser: { ...phaser, device: 'phaser' },
  Pluto: { ...phaser, device: 'pluto' },
  'GNU Radio': { ...radio('gnuradio', { ...tunedTo(2.3e9), 'scene.snrDb': 100 }), device: 'radio' },
  'Pluto that sends': { ...radio('two-plutos', { ...tunedTo(2.3e9), ...NO_NOISE }), device: 'sender' },
  'Pluto that sends and receives': { ...radio('pluto-ris', { ...tunedTo(5.5e9), ...NO_NOISE }), device: 'pluto' },
  'TMYTEK RIS': { ...tmytekSearch, device: 'ris', tmytek: 'ris --serial RIS1' },
  'TMYTEK BBox': { ...tmytekBeams, device: 'bbox', tmytek: BBOX },
  'TMYTEK BBox that no run sets': { ...tmytekSearch, device: 'bbox', tmytek: BBOX },
};
