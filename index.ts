export { BeamrigError, InputError, type Warning } from './core/errors.js';
export { readArrays, type ArrayFile, type StoredArray } from './formats/read.js';
export { estimateFile, type EstimateFileOptions, type FileOutcome } from './controller/recordings/estimate-file.js';
