export { BeamrigError, InputError, type Warning } from './core/errors.js';
