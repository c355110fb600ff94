import { Catalog } from '../../core/catalog.js';
import type { Procedure } from './procedure.js';

export const procedures = new Catalog<Procedure>('procedure', {
  'beam-sweep': {
    summary: 'Power through each beam of a codebook',
    load: async () => (await import('./beam-sweep.js')).beamSweep,
  },
  record: {
    summary: 'Raw captures of a tone or of whatever is on the air, as many as the disk holds',
    load: async () => (await import('./record.js')).record,
  },
  calibrate: {
    summary: 'The response of each element and chain to one source; "beamrig calibrate" runs it',
    load: async () => (await import('./calibrate/calibrate.js')).calibrate,
  },
  issac: {
    summary: 'Sweep, find the angles, steer at them, send a few pilots',
    load: async () => (await import('./issac/issac.js')).issac,
  },
  'find-directions': {
    summary: "Snapshots of any array while every transmitter sends, for the sources' directions",
    load: async () => (await import('./directions/find-directions.js')).findDirections,
  },
  'measure-response': {
    summary: 'Turn an array before one source, and measure its response in each direction',
    load: async () => (await import('./directions/measure-response.js')).measureResponse,
  },
  'issac-tone': {
    summary: 'Find a free-running tone, and sweep against one chain held as the phase reference',
    load: async () => (await import('./issac-tone.js')).issacTone,
  },
  holographic: {
    summary: "Learn a dense array's covariance from past pilots, and filter the present ones",
    load: async () => (await import('./holographic/holographic.js')).holographic,
  },
  'pilot-contamination': {
    summary: "Uplink pilots of several cells at once, with the noise and each user's own power measured",
    load: async () => (await import('./pilot-contamination/pilot-contamination.js')).pilotContamination,
  },
  'ris-training': {
    summary: 'Zadoff-Chu pilots while a surface steps through known patterns',
    load: async () => (await import('./ris/procedures.js')).risTraining,
  },
  'ris-steer': {
    summary: 'Train a surface, estimate its channel, configure it, and measure the gain',
    load: async () => (await import('./ris/procedures.js')).risSteer,
  },
  'ruler-training': {
    summary: "Send OFDM symbols from a sparse ruler's elements, for a user's covariance and channel",
    load: async () => (await import('./ruler-training/ruler-training.js')).rulerTraining,
  },
  'surface-search': {
    summary: "Find a surface's pattern with a meter alone: codebook, greedy search or sample mean",
    load: async () => (await import('./surface/surface-search.js')).surfaceSearch,
  },
  'beam-training': {
    summary: 'Find the best beam at both ends of a link, from IQ samples or a power meter',
    load: async () => (await import('./beam-training/beam-training.js')).beamTraining,
  },
  'data-link': {
    summary: 'Send QAM frames through the beams or the pattern that a training found, with no shared clock',
    load: async () => (await import('./data-link/data-link.js')).dataLink,
  },
  program: {
    summary: 'Your own script, in Python or any language, decides what is measured',
    load: async () => (await import('./program/program.js')).program,
  },
  tracking: {
    summary: "Keep a surface's or an array's beam on a user who moves",
    load: async () => (await import('./tracking/tracking.js')).tracking,
  },
  'pattern-cut': {
    summary: 'Move a positioner, and read a meter under each pattern or beam',
    load: async () => (await import('./surface/pattern-cut.js')).patternCut,
  },
});
