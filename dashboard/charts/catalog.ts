import { Catalog } from '../../core/catalog.js';
import type { ChartKind } from './chart.js';

const curves = () => import('./curve.js');
const samples = () => import('./samples.js');

export const chartKinds = new Catalog<ChartKind>('kind of chart', {
  curve: {
    summary: 'a metric against a swept key, with 95% intervals and theory',
    load: async () => (await curves()).curve,
  },
  cdf: {
    summary: "the distribution of a metric's values over the runs",
    load: async () => (await import('./cdf.js')).cdf,
  },
  trials: {
    summary: "each run's value of a metric, trial by trial",
    load: async () => (await import('./trials.js')).trials,
  },
  steps: {
    summary: "a search's readings of a meter, step by step, and the strongest so far",
    load: async () => (await import('./steps.js')).steps,
  },
  time: {
    summary: "what runs logged against time, such as a track's level or pointing",
    load: async () => (await import('./time.js')).time,
  },
  polar: { summary: 'a metric round a swept angle', load: async () => (await curves()).polar },
  heatmap: { summary: 'a metric over two swept keys', load: async () => (await import('./heat-map.js')).heatMap },
  spectrum: {
    summary: "one run's angle spectra, with the estimated and the true angles",
    load: async () => (await import('./spectrum.js')).spectrum,
  },
  map: {
    summary: "one run's spectrum or sweep over azimuth and elevation, with the estimated and the true directions",
    load: async () => (await import('./directions.js')).map,
  },
  compass: {
    summary: "one run's angle spectra all round, with the estimated and the true bearings",
    load: async () => (await import('./directions.js')).compass,
  },
  paths: {
    summary: "one run's estimated paths beside the true ones",
    load: async () => (await import('./paths.js')).paths,
  },
  constellation: {
    summary: "one run's received symbols beside the ideal points",
    load: async () => (await import('./constellation.js')).constellation,
  },
  samples: { summary: "one capture's values in order", load: async () => (await samples()).samples },
  iq: { summary: "one capture's values in the complex plane", load: async () => (await samples()).iq },
  periodogram: { summary: "one capture's power by frequency", load: async () => (await samples()).periodogram },
  trace: { summary: "a network analyser's |S21| by frequency", load: async () => (await import('./trace.js')).trace },
  beam: {
    summary: "the beams that a beamformer's codes stand for during one capture",
    load: async () => (await import('./beam.js')).beam,
  },
  state: {
    summary: "a surface's states, or a beamformer's phases, during one capture",
    load: async () => (await import('./state.js')).state,
  },
});
