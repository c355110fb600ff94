/** A campaign's start on its way to the log's thread, which would otherwise keep a copy of every point as objects. */
import { toJsonText, type JsonObject } from '../core/json.js';
import type { CampaignStart } from './records.js';

const POINTS_IN_PART = 1024;

export interface PackedStart extends Omit<CampaignStart, 'points' | 'runs'> {
  readonly runs: number;
  /** One for each point. Most are the same object. */
  readonly setups: readonly JsonObject[];
  /** The points' parameters in parts, each with one line of JSON a point. */
  readonly params: readonly string[];
}

export function packStart({ points, runs, ...rest }: CampaignStart): PackedStart {
  const params: string[] = [];
  for (let first = 0; first < points.length; first += POINTS_IN_PART) {
    const part = points.slice(first, first + POINTS_IN_PART);
    params.push(part.map((point) => toJsonText(point.params)).join('\n'));
  }
  return { ...rest, runs: runs ?? points.length * rest.trials, setups: points.map(({ setup }) => setup), params };
}

export function* pointsOf({
  setups,
  params,
}: PackedStart): Generator<{ point: number; setup: JsonObject; json: string }> {
  let point = 0;
  for (const part of params) for (const json of part.split('\n')) yield { point, setup: setups[point++], json };
}
