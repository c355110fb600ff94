import { Catalog } from '../core/catalog.js';
import type { Estimator, Prediction } from './estimator.js';

export const estimators = new Catalog<Estimator>('estimator', {});

export const predictions = new Catalog<Prediction>('prediction', {});
