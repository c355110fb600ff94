export { BeamrigError, InputError, type Warning } from './core/errors.js';
export { readArrays, type ArrayFile, type StoredArray } from './formats/read.js';
export { estimateFile, type EstimateFileOptions, type FileOutcome } from './controller/recordings/estimate-file.js';
export { Log, type CampaignFilter, type CampaignReference } from './db/log.js';
export { chartOf } from './dashboard/charts/plot.js';
export type { ChartOptions } from './dashboard/charts/chart.js';
export { figureFile, type FigureFormat } from './dashboard/figure-files.js';
export type { Figure } from './dashboard/figures/figure.js';
