import { Catalog } from '../../core/catalog.js';
import type { Metric } from './metric.js';

const angles = () => import('./angles.js');
const calibration = () => import('./calibration.js');
const channel = () => import('./channel.js');
const filters = () => import('./filters.js');
const users = () => import('./users.js');
const link = () => import('./link.js');
const meter = () => import('./meter.js');
const power = () => import('./power.js');
const risChannel = () => import('./ris-channel.js');
const risPaths = () => import('./ris-paths.js');
const steering = () => import('./steering.js');
const tone = () => import('./tone.js');
const tracking = () => import('./tracking.js');
const wideband = () => import('./wideband.js');

export const metrics = new Catalog<Metric>('metric', {
  nmse: { summary: 'Σ‖ĥ − h‖² / Σ‖h‖² over the runs', load: async () => (await channel()).nmse },
  nrmse: { summary: 'The root of nmse', load: async () => (await channel()).nrmse },
  heldOutNmse: {
    summary: 'nmse of predicting held-out beams, pilots, patterns or elements; needs no ground truth',
    load: async () => (await import('./held-out.js')).heldOutNmse,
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
  directionErrorDeg: {
    summary: 'The RMS angle from a true path to the nearest estimate; its bound is theory:crb',
    load: async () => (await angles()).directionErrorDeg,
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
    summary: 'The farthest that an estimate lies from its nearest true path, in azimuth and elevation together',
    load: async () => (await angles()).pointingErrorDeg,
  },
  anglesFound: { summary: 'How many angles were reported', load: async () => (await angles()).anglesFound },
  manifoldSnrDb: {
    summary: 'A measured response over its own error, in its weakest direction',
    load: async () => (await angles()).manifoldSnrDb,
  },
  relativeGainErrorDb: {
    summary: "The error in each weaker path's gain relative to the strongest; n counts paths",
    load: async () => (await tone()).relativeGainErrorDb,
  },
  relativePhaseErrorDeg: {
    summary: 'The same for its phase',
    load: async () => (await tone()).relativePhaseErrorDeg,
  },
  toneOffsetHz: {
    summary: 'How far above the carrier a tone was found',
    load: async () => (await tone()).toneOffsetHz,
  },
  toneErrorHz: {
    summary: "How far that is from the frequency of the twin's beacon",
    load: async () => (await tone()).toneErrorHz,
  },
  bestPowerDbfs: { summary: 'Power through the best beam', load: async () => (await power()).bestPowerDbfs },
  bestPowerDbm: {
    summary: 'bestPowerDbfs at the input of a receiver that has fullScaleDbm',
    load: async () => (await power()).bestPowerDbm,
  },
  meanPowerDbfs: {
    summary: 'Mean power through all beams; needs no estimator',
    load: async () => (await power()).meanPowerDbfs,
  },
  phaseUncertaintyDeg: {
    summary: "The standard error of an element's phase in a calibration",
    load: async () => (await calibration()).phaseUncertaintyDeg,
  },
  driftDeg: {
    summary: "How far the experiment's reference state has moved since the start",
    load: async () => (await calibration()).driftDeg,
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
    summary: 'mse against pilots sent with the other cells silent; needs no ground truth',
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
  gainDb: {
    summary: "Measured power under a surface's chosen pattern over that under random ones",
    load: async () => (await steering()).gainDb,
  },
  lossDb: {
    summary: "Power under the true channel's best pattern or beams over that under the applied ones",
    load: async () => (await steering()).lossDb,
  },
  measurements: {
    summary: 'Captures spent on choosing a pattern or beams',
    load: async () => (await steering()).measurements,
  },
  evmDb: {
    summary: 'RMS error of the received symbols over the RMS of those sent',
    load: async () => (await link()).evmDb,
  },
  ber: {
    summary: "The share of the payload's bits that are wrong, with no coding",
    load: async () => (await link()).ber,
  },
  spectralEfficiency: {
    summary: 'Payload bits a second and hertz, less what an ideal code spends on the bit errors',
    load: async () => (await link()).spectralEfficiency,
  },
  outageShare: {
    summary: "The share of a track's time at which lossDb is above 6",
    load: async () => (await tracking()).outageShare,
  },
  overheadShare: {
    summary: "The share of a track's time at which the beam is away for training",
    load: async () => (await tracking()).overheadShare,
  },
  recoveryS: {
    summary: 'From the start or the end of a blockage until lossDb stays below 3 for 10 ms',
    load: async () => (await tracking()).recoveryS,
  },
  recoveredShare: {
    summary: 'The share of those starts and ends from which the beam recovered',
    load: async () => (await tracking()).recoveredShare,
  },
  receivedDb: {
    summary: "A track's mean level, in the listener's unit; needs no truth",
    load: async () => (await tracking()).receivedDb,
  },
  achievedPeriodS: {
    summary: 'The mean time from one update of a track to the next',
    load: async () => (await tracking()).achievedPeriodS,
  },
  longestPeriodS: { summary: 'The longest such time', load: async () => (await tracking()).longestPeriodS },
  achievedLatencyS: {
    summary: "The mean time from an update's last reading until its beam has settled",
    load: async () => (await tracking()).achievedLatencyS,
  },
  foundRate: {
    summary: 'Whether every path to a surface was found, within half a sample and half a beam',
    load: async () => (await risPaths()).foundRate,
  },
  delayRmseSamples: { summary: "Error of those paths' delays", load: async () => (await risPaths()).delayRmseSamples },
  dopplerRmseHz: {
    summary: "Error of those paths' Doppler shifts",
    load: async () => (await risPaths()).dopplerRmseHz,
  },
  azimuthRmseDeg: { summary: "Error of those paths' azimuths", load: async () => (await risPaths()).azimuthRmseDeg },
  elevationRmseDeg: {
    summary: "Error of those paths' elevations",
    load: async () => (await risPaths()).elevationRmseDeg,
  },
  surfaceNmse: {
    summary: 'nmse of the channel from the user to a surface, over its elements and the band',
    load: async () => (await risChannel()).surfaceNmse,
  },
  surfaceRmse: {
    summary: 'Its RMSE as the training begins, and at each of scoreAfterSymbols, projected and stale',
    load: async () => (await risChannel()).surfaceRmse,
  },
  directRmse: {
    summary: 'surfaceRmse for the channel that misses the surface',
    load: async () => (await risChannel()).directRmse,
  },
  covarianceNmse: {
    summary: '‖Ĉ − C‖² / ‖C‖², averaged over subcarriers',
    load: async () => (await wideband()).covarianceNmse,
  },
  beamEfficiency: {
    summary: '|ĥᴴ h| / (‖ĥ‖ ‖h‖), averaged over blocks and subcarriers',
    load: async () => (await wideband()).beamEfficiency,
  },
  kruskalBound: {
    summary: 'How many neighbouring grid angles the training keeps independent',
    load: async () => (await wideband()).kruskalBound,
  },
  powerDbm: { summary: "A meter's reading under each pattern or beam", load: async () => (await meter()).powerDbm },
  powerDbfs: { summary: 'The same from an uncalibrated meter', load: async () => (await meter()).powerDbfs },
  s21Db: { summary: '|S21| at the carrier, after any subtraction and gating', load: async () => (await meter()).s21Db },
  s21PhaseDeg: { summary: 'Its phase', load: async () => (await meter()).s21PhaseDeg },
});
