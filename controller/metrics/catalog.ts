import { Catalog } from '../../core/catalog.js';
import type { Metric } from './metric.js';

const angles = () => import('./angles.js');
const channel = () => import('./channel.js');
const filters = () => import('./filters.js');
const users = () => import('./users.js');
const power = () => import('./power.js');

export const metrics = new Catalog<Metric>('metric', {
  nmse: { summary: 'Σ‖ĥ − h‖² / Σ‖h‖² over the runs', load: async () => (await channel()).nmse },
  nrmse: { summary: 'The root of nmse', load: async () => (await channel()).nrmse },
  heldOutNmse: {
    summary: 'nmse of predicting held-out beams; needs no truth',
    load: async () => (await channel()).heldOutNmse,
  },
  snrDb: { summary: 'SNR after combining with the estimate', load: async () => (await channel()).snrDb },
  snrLossDb: {
    summary: "The true channel's mean SNR over the estimate's",
    load: async () => (await channel()).snrLossDb,
  },
  snrGap: { summary: 'Linear SNR less that of the estimator labelled ls', load: async () => (await channel()).snrGap },
  lsPilotLength: {
    summary: 'Pilots that ls needs to match issac; theory only',
    load: async () => (await channel()).lsPilotLength,
  },
  angleErrorDeg: {
    summary: "A run's median distance from a true path to the nearest estimate",
    load: async () => (await angles()).angleErrorDeg,
  },
  pathAngleErrorDeg: {
    summary: 'The distance from each true path to the nearest estimate; n counts paths',
    load: async () => (await angles()).pathAngleErrorDeg,
  },
  missRate: {
    summary: 'Whether some true path is over 1° from every estimate',
    load: async () => (await angles()).missRate,
  },
  pointingErrorDeg: {
    summary: 'The farthest that an estimate lies from any true path',
    load: async () => (await angles()).pointingErrorDeg,
  },
  anglesFound: { summary: 'How many angles were reported', load: async () => (await angles()).anglesFound },
  bestPowerDbfs: { summary: 'Power through the best beam', load: async () => (await power()).bestPowerDbfs },
  meanPowerDbfs: {
    summary: 'Mean power through all beams; needs no estimator',
    load: async () => (await power()).meanPowerDbfs,
  },
  exactNmse: {
    summary: "NMSE of the run's holographic filter over all channels and noise",
    load: async () => (await filters()).exactNmse,
  },
  errorOverExact: {
    summary: 'The squared error that was made, over what exactNmse expects',
    load: async () => (await filters()).errorOverExact,
  },
  mse: { summary: "Squared error per element of several users' channels", load: async () => (await users()).mse },
  heldOutMse: {
    summary: 'mse against pilots sent with the other cells silent; needs no truth',
    load: async () => (await users()).heldOutMse,
  },
  mseLessTheory: {
    summary: "mse less the estimator's closed form for the same run",
    load: async () => (await users()).mseLessTheory,
  },
  distanceToMmse: {
    summary: 'Squared distance per element to the estimator labelled pilot-mmse',
    load: async () => (await users()).distanceToMmse,
  },
});
