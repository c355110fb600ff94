/** A campaign as labelled arrays, for .h5: metrics over the swept keys, trial and estimator, and the captures by tag. */
import { range, sizeOf } from '../../core/arrays.js';
import type { Json, JsonObject } from '../../core/json.js';
import { splitUnit } from '../../core/names.js';
import { decodeSamples, SAMPLE_TYPES } from '../../core/samples.js';
import type { Attributes, Column, LabelledArray } from '../../formats/writers/hdf5.js';
import { claimName } from '../../formats/writers/output.js';
import type { Snapshot } from '../snapshot.js';
import { formatParam, sweptKeys } from '../sweep-keys.js';
import { captureNumbers, describeCampaign, eachOf, groupCaptures, type CaptureGroup } from './groups.js';

interface Score {
  readonly point: number;
  readonly trial: number;
  readonly estimator: string;
  readonly value: number | null;
  readonly weight: number | null;
}

/** Where the runs lie. */
interface Grid {
  /** The labels of its dimensions, the last of which is `trial`, and then any further labels of the points. */
  readonly labels: readonly LabelledArray[];
  readonly dimensions: readonly string[];
  readonly size: number;
  readonly indexOf: (point: number, trial: number) => number;
}

const labelling = (name: string, values: Column, dimension = name): LabelledArray => ({
  name,
  dimensions: [dimension],
  attributes: { units: splitUnit(name).unit },
  values,
});
const counting = (name: string, count: number): LabelledArray => labelling(name, Int32Array.from(range(count)));
/** HDF5 takes a slash for a path. */
const plain = (name: string): string => name.replaceAll('/', '_');

function columnOf(values: readonly (Json | undefined)[]): Column {
  const areNumbers = values.every((value) => typeof (value ?? 0) === 'number');
  return areNumbers ? Float64Array.from(values, (value) => Number(value ?? NaN)) : values.map(formatParam);
}

export function campaignAttributes(snapshot: Snapshot): Attributes {
  const facts = Object.entries(describeCampaign(snapshot)).filter(([, value]) => value !== null);
  return Object.fromEntries(
    facts.map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)]),
  );
}

export function* labelledArrays(snapshot: Snapshot): Generator<LabelledArray> {
  const grid = gridOf(snapshot.campaign.points, snapshot.campaign.trials);
  const taken = new Set([...grid.labels.map(({ name }) => name.toLowerCase()), 'estimator', 'part', 'run', 'done']);
  yield* grid.labels;
  yield* runArrays(snapshot, grid);
  yield* metricArrays(snapshot, grid, taken);
  const groups = groupCaptures(snapshot, [...taken]);
  if (groups.some(({ first }) => SAMPLE_TYPES[first.dtype].complex)) yield labelling('part', ['re', 'im']);
  for (const group of groups) yield* captureArrays(snapshot, group);
}

/** Each swept key is a dimension. Where the points do not fill a grid, `point` is, and the keys label it. */
function gridOf(points: readonly JsonObject[], trials: number): Grid {
  const keys = sweptKeys(points);
  const axes = keys.map((key) => new Map(points.map((params) => [JSON.stringify(params[key]), params[key]])));
  const places = axes.map((axis) => new Map([...axis.keys()].map((text, place) => [text, place])));
  const cells = points.map((params) =>
    keys.reduce((cell, key, k) => cell * axes[k].size + (places[k].get(JSON.stringify(params[key])) ?? 0), 0),
  );
  const isGrid = sizeOf(axes.map(({ size }) => size)) === points.length && new Set(cells).size === points.length;
  const ofKeys = keys.map((key, k) =>
    isGrid
      ? labelling(plain(key), columnOf([...axes[k].values()]))
      : labelling(plain(key), columnOf(points.map((params) => params[key])), 'point'),
  );
  const scales = [...(isGrid ? ofKeys : [counting('point', points.length)]), counting('trial', trials)];
  return {
    labels: isGrid ? scales : [...scales, ...ofKeys],
    dimensions: scales.map(({ name }) => name),
    size: points.length * trials,
    indexOf: (point, trial) => (isGrid ? cells[point] : point) * trials + trial,
  };
}

function runArrays(snapshot: Snapshot, { labels, dimensions, size, indexOf }: Grid): LabelledArray[] {
  const [ids, done] = [new Int32Array(size), new Int32Array(size)];
  const sql = `SELECT id, point, trial, status = 'done' AS isDone FROM runs WHERE campaign_id = ?`;
  for (const { id, point, trial, isDone } of snapshot.rows<Record<string, number>>(sql)) {
    ids[indexOf(point, trial)] = id;
    done[indexOf(point, trial)] = isDone;
  }
  // xarray takes the arrays that this attribute names for labels of the whole file.
  const coordinates = ['run', ...labels.slice(dimensions.length).map(({ name }) => name)].join(' ');
  return [
    { name: 'run', dimensions, values: ids },
    { name: 'done', dimensions, values: done, attributes: { coordinates } },
  ];
}

/** NaN stands where a run has no value. A metric with several values in a run has a further dimension for them. */
function* metricArrays(snapshot: Snapshot, grid: Grid, taken: Set<string>): Generator<LabelledArray> {
  const from = 'FROM runs r JOIN stored_metrics ON r.id = run_id WHERE campaign_id = ?';
  const pairs = [
    ...snapshot.rows<{ name: string; estimator: string; steps: number }>(
      `SELECT name, estimator, max(steps) AS steps FROM (
         SELECT name, estimator, count(*) AS steps, min(seq) AS seq ${from} GROUP BY run_id, name, estimator
       ) GROUP BY name, estimator ORDER BY min(seq)`,
    ),
  ];
  const estimators = [...new Set(pairs.map(({ estimator }) => estimator))];
  if (estimators.length > 0) yield labelling('estimator', estimators);
  for (const metric of new Set(pairs.map(({ name }) => name))) {
    const name = claimName(metric, taken);
    const steps = Math.max(...pairs.map((pair) => (pair.name === metric ? pair.steps : 0)));
    const [values, weights] = [0, 1].map(() => new Float64Array(grid.size * estimators.length * steps).fill(NaN));
    const counts = new Int32Array(grid.size * estimators.length);
    const sql = `SELECT point, trial, estimator, value, weight ${from} AND name = ? ORDER BY run_id, seq`;
    for (const { point, trial, estimator, value, weight } of snapshot.rows<Score>(sql, metric)) {
      const cell = grid.indexOf(point, trial) * estimators.length + estimators.indexOf(estimator);
      const at = cell * steps + counts[cell]++;
      [values[at], weights[at]] = [value ?? NaN, weight ?? NaN];
    }
    if (steps > 1) yield counting(`${name}_step`, steps);
    const dimensions = [...grid.dimensions, 'estimator', ...(steps > 1 ? [`${name}_step`] : [])];
    const title = snapshot.campaign.metrics.find((described) => described.name === metric)?.title ?? metric;
    const { unit } = splitUnit(metric);
    yield { name, dimensions, values, attributes: { long_name: title.replace(` (${unit})`, ''), units: unit } };
    if (weights.some((weight) => weight < 1 || weight > 1))
      yield { name: `${name}_weight`, dimensions, values: weights };
  }
}

/** In their unit. Single precision is finer than any converter's step. */
function* captureArrays(snapshot: Snapshot, group: CaptureGroup): Generator<LabelledArray> {
  const { name, first, ids } = group;
  const capture = `${name}_capture`;
  const axisNames = first.shape.length === 2 ? ['channel', 'sample'] : first.shape.map((_, axis) => `axis${axis}`);
  const axes = first.shape.map((length, axis) => counting(`${name}_${axisNames[axis]}`, length));
  yield* [counting(capture, ids.length), ...axes];

  const { fields, stateIds } = captureNumbers(snapshot, group);
  const { scale: scales, ...facts } = fields;
  const labels = Object.entries(facts).filter(([, values]) => !values.every(Number.isNaN));
  for (const [field, values] of labels) yield labelling(`${name}_${field}`, values, capture);
  const states = new Map([...new Set(stateIds)].map((id, index) => [id, index]));
  yield counting(`${name}_state_index`, states.size);
  yield labelling(
    `${name}_states`,
    [...states.keys()].map((id) => snapshot.documentText(id)),
    `${name}_state_index`,
  );
  yield labelling(
    `${name}_state`,
    Int32Array.from(stateIds, (id) => states.get(id) ?? 0),
    capture,
  );

  const { complex, view } = SAMPLE_TYPES[first.dtype];
  const rows = eachOf(ids.entries(), ([index, id]) => {
    const { data } = decodeSamples({ ...first, scale: scales[index], data: snapshot.samples(id) });
    return view === Float64Array ? data : new Float32Array(data);
  });
  const coordinates = labels.map(([field]) => `${name}_${field}`).join(' ');
  yield {
    name,
    dimensions: [capture, ...axes.map((axis) => axis.name), ...(complex ? ['part'] : [])],
    attributes: { units: first.unit, device: first.device, tag: first.tag, coordinates },
    values: { shape: [ids.length, ...first.shape, ...(complex ? [2] : [])], rows },
  };
}
