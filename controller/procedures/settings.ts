/** Settings that several procedures have. */
import { z } from 'zod';
import { range } from '../../core/arrays.js';
import { angleSetting, azimuthSetting } from '../../core/antennas/geometry.js';
import { estimatorListSchema } from './estimator-entry.js';

/** Name it `levelDb` or `…LevelDb`, so that it is checked against the transmitters' limits. */
export const levelSetting = z.number().max(100).default(0).describe("Over each transmitter's nominal power");

export const steerBySetting = estimatorListSchema.refine(
  (entries) => entries.length > 0,
  'Name at least one estimator.',
);

/** It has the name of the twin's setting that it should equal. */
export const blockSamplesSetting = z
  .int()
  .min(1)
  .max(0xffff_ffff)
  .describe("From one block's start to the next: the channel's coherence time");

/** What a codebook covers. Its ends may meet, for a single cut. */
export const beamSpanSetting = z
  .tuple([angleSetting, angleSetting])
  .refine(([low, high]) => low <= high, 'Give the lower angle first.')
  .default([-60, 60]);

/** The same, for an array that hears all round. */
export const azimuthSpanSetting = z
  .tuple([azimuthSetting, azimuthSetting])
  .refine(([low, high]) => low <= high && high - low <= 360, 'Give the lower angle first, and one turn at most.')
  .default([-60, 60]);

/** The angles of a grid. A full turn does not end on its first again. */
export function anglesOver([low, high]: readonly [number, number], stepDeg: number): number[] {
  return range(Math.floor((high - low) / stepDeg + 1e-9) + 1)
    .map((step) => low + step * stepDeg)
    .filter((angleDeg) => angleDeg < low + 360);
}
