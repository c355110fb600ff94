import type { z } from 'zod';
import { Catalog, type CatalogEntry } from '../core/catalog.js';
import type { Estimator, Prediction } from './estimator.js';
import type { InputSpecs } from './inputs.js';
import type { EstimatorResults, PredictionResults } from './results.js';

type EstimatorEntries = {
  [Name in keyof EstimatorResults]: CatalogEntry<Estimator<InputSpecs, z.ZodObject, EstimatorResults[Name]>>;
};
type PredictionEntries = {
  [Name in keyof PredictionResults]: CatalogEntry<Prediction<z.ZodObject, PredictionResults[Name]>>;
};

export const estimators = new Catalog<Estimator>('estimator', {
  bartlett: {
    summary: 'Angles from the power of a scanned beam',
    load: async () => (await import('./angles/estimators.js')).bartlett,
  },
  capon: {
    summary: 'Angles from a minimum-variance scan',
    load: async () => (await import('./angles/estimators.js')).capon,
  },
  music: {
    summary: 'Angles from a scan of the noise subspace',
    load: async () => (await import('./angles/estimators.js')).music,
  },
  'root-music': {
    summary: 'MUSIC by polynomial roots, with no scan',
    load: async () => (await import('./angles/estimators.js')).rootMusic,
  },
  esprit: {
    summary: 'Angles from the shift between subarrays, with no scan',
    load: async () => (await import('./angles/estimators.js')).esprit,
  },
  'ml-directions': {
    summary: 'Directions by maximum likelihood, on any array, also of coherent paths',
    load: async () => (await import('./angles/estimators.js')).mlDirections,
  },
  manifold: {
    summary: "An array's response over a grid of directions, from recordings of one source",
    load: async () => (await import('./angles/manifold-estimator.js')).manifold,
  },
  issac: {
    summary: 'Channel from angles in the data and a few pilots',
    load: async () => (await import('./issac/issac.js')).issac,
  },
  'issac-tone': {
    summary: "Angles and relative gains of a free-running tone's paths, by a reference chain",
    load: async () => (await import('./tone/issac-tone.js')).issacTone,
  },
  'best-beam': {
    summary: 'Power through each beam of a sweep, and the strongest',
    load: async () => (await import('./beams/best-beam.js')).bestBeam,
  },
  ls: { summary: 'Channel by least squares from pilots alone', load: async () => (await import('./issac/ls.js')).ls },
  'array-response': {
    summary: "Each element's gain and phase towards one source, coherently or from power alone",
    load: async () => (await import('./calibration/array-response.js')).arrayResponse,
  },
  holographic: {
    summary: 'Channel of a large dense array by LS, MMSE, LoS, isotropic or DFT filtering',
    load: async () => (await import('./holographic/holographic.js')).holographic,
  },
  'pilot-ls': {
    summary: 'Channels of several users from orthogonal pilots, by least squares',
    load: async () => (await import('./pilot-contamination/estimators.js')).pilotLs,
  },
  'pilot-mmse': {
    summary: "Ideal MMSE under pilot contamination, given the other cells' powers",
    load: async () => (await import('./pilot-contamination/estimators.js')).pilotMmse,
  },
  'pilot-blind': {
    summary: 'Near-MMSE under pilot contamination, with no knowledge of the other cells',
    load: async () => (await import('./pilot-contamination/estimators.js')).pilotBlind,
  },
  covariance: {
    summary: 'Angles, powers and covariance on every subcarrier, from sparse-ruler training',
    load: async () => (await import('./wideband/covariance.js')).covariance,
  },
  'covariance-genie': {
    summary: 'The baseline for covariance: powers fitted at the true angles',
    load: async () => (await import('./wideband/covariance.js')).covarianceGenie,
  },
  'training-rank': {
    summary: 'How many neighbouring grid angles a training ruler keeps independent',
    load: async () => (await import('./wideband/kruskal.js')).trainingRank,
  },
  'wideband-channel': {
    summary: 'Channel of the whole array on every subcarrier, from sparse-ruler training',
    load: async () => (await import('./wideband/channel.js')).widebandChannel,
  },
  'zc-ml': {
    summary: 'One path to a RIS from Zadoff-Chu pilots, by maximum likelihood',
    load: async () => (await import('./ris/zc-sage.js')).zcMl,
  },
  'zc-sage': {
    summary: 'Paths to a RIS and past it from Zadoff-Chu pilots, and its best configuration',
    load: async () => (await import('./ris/zc-sage.js')).zcSage,
  },
  'cascaded-ls': {
    summary: 'Channel through each RIS element by least squares, with no geometry',
    load: async () => (await import('./ris/cascaded-ls.js')).cascadedLs,
  },
  qam: {
    summary: "The symbols of a data link's frames, with timing and carrier found from the capture alone",
    load: async () => (await import('./qam/qam.js')).qam,
  },
} satisfies EstimatorEntries);

export const predictions = new Catalog<Prediction>('prediction', {
  issac: {
    summary: 'Channel error and SNR of ISSAC and of least squares',
    load: async () => (await import('./issac/theory.js')).issacPrediction,
  },
  holographic: {
    summary: 'Exact NMSE of the holographic estimators under Laplacian scattering',
    load: async () => (await import('./holographic/prediction.js')).holographicPrediction,
  },
  'pilot-contamination': {
    summary: 'Errors and error floors of pilot-ls, pilot-mmse and pilot-blind',
    load: async () => (await import('./pilot-contamination/prediction.js')).contaminationPrediction,
  },
  ruler: {
    summary: 'A sparse ruler of training elements, with its lags, rank bound and two-chain weights',
    load: async () => (await import('./wideband/prediction.js')).rulerPrediction,
  },
  'direction-crb': {
    summary: 'Cramér-Rao bound of azimuth and elevation on any geometry',
    load: async () => (await import('./angles/crb.js')).directionCrb,
  },
  'ris-crb': {
    summary: 'Cramér-Rao bound of one path to a RIS, over random states',
    load: async () => (await import('./ris/ris-crb.js')).risCrb,
  },
} satisfies PredictionEntries);
