import type { ComplexMatrix } from '../../core/arrays.js';
import type { TableTiming } from '../../drivers/roles/beamformer.js';
import type { SceneNode } from './scene.js';

/** What a node radiates. It is replaced, never changed, so the renderer may keep what it has worked out from one. */
export interface Emission {
  readonly from: SceneNode;
  readonly carrierHz: number;
  /** elements × samples, over and over: one for each state of the beamformer's table, and last the resting state's. */
  readonly periods: readonly ComplexMatrix[];
  readonly table?: TableTiming;
}

/** From `first` to before `end`, counted from a window's start, one of the periods is on the air. */
export interface Span {
  readonly period: number;
  readonly first: number;
  readonly end: number;
}

export function spansOf({ periods, table }: Emission, startSample: number, samples: number): Span[] {
  const resting = periods.length - 1;
  if (!table) return [{ period: resting, first: 0, end: samples }];
  const { dwellSamples, periodSamples } = table;
  const spans: Span[] = [];
  for (let first = 0; first < samples;) {
    const within = (((startSample + first) % periodSamples) + periodSamples) % periodSamples;
    const period = Math.min(Math.floor(within / dwellSamples), resting);
    const lasts = (period === resting ? periodSamples : (period + 1) * dwellSamples) - within;
    spans.push({ period, first, end: Math.min(first + lasts, samples) });
    first += lasts;
  }
  return spans;
}
