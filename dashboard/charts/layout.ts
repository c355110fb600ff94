/**
 * Chooses the axes, the cut and the series of every chart of a metric, for `plot` and the page alike. The choice rests
 * on the sweep and on the campaign's leading metric, so all of its metrics are cut alike.
 */
import { greatest, sum } from 'd3-array';
import { codeOf } from '../../core/errors.js';
import type { JsonObject } from '../../core/json.js';
import { reduceRuns } from '../../db/intervals.js';
import type { Log } from '../../db/log.js';
import type { MetricDescription } from '../../db/records.js';
import { parseCondition } from '../../db/search.js';
import { settingsOf } from '../../db/settings.js';
import { count, withCommas } from '../../db/summary-tables.js';
import { formatParam, fullKey, sweptKeys } from '../../db/sweep-keys.js';
import { MAX_SERIES, type Captioned, type LineFigure } from '../figures/figure.js';
import { inPlanes, shifted, withOneX, type Sweep } from './alignment.js';
import type { Source, Subject } from './chart.js';
import { holdAtPeak, keysToHold, type Place } from './cut.js';
import { chooseScores, nothingToPlot, pointFilter, type ChosenScores, type Entry } from './selection.js';
import {
  combinations,
  isAngleKey,
  isNumericKey,
  isPole,
  keysVaryingWithin,
  sphericalKeys,
  splittingKeys,
} from './sweep-axes.js';
import { captionOfPoint, nameOfKey } from './titles.js';

/** `runs` is for a chart that has no swept key along an axis, such as a distribution. */
export type Form = 'lines' | 'polar' | 'grid' | 'runs';

const MAX_GROUPS: Readonly<Record<Form, number>> = { lines: 16, polar: 6, grid: 1, runs: 16 };

export interface Layout {
  /** The swept keys along x and y. */
  readonly axes: readonly string[];
  readonly metric: MetricDescription;
  readonly entries: readonly (Entry & { readonly group: string })[];
  /** What the figure is to say of its cut, and of what it leaves out. */
  readonly said: Captioned;
  /** What keeps a series' appearance from figure to figure. */
  readonly appearances: Pick<LineFigure, 'order' | 'groups' | 'colouredByName'>;
}

const pointsOf = ({ places }: Sweep): JsonObject[] => places.map(({ params }) => params);

const having = (points: readonly JsonObject[], key: string): JsonObject[] =>
  points.filter((params) => Object.hasOwn(params, key));

/** The points that were asked for. A key that only other campaigns sweep has the value of the campaign's setting. */
function sweepsOf(sources: readonly Source[], where: readonly string[]): Sweep[] {
  const everyPoint = sources.flatMap(({ points }) => points);
  const [isWanted, keys] = [pointFilter(everyPoint, where), sweptKeys(everyPoint)];
  return sources.map((source) => {
    const own = sweptKeys(source.points);
    const settings = own.length < keys.length ? [...settingsOf(source)] : [];
    const fixed = settings.filter(([key]) => keys.includes(key) && !own.includes(key));
    const filling = Object.fromEntries(fixed.map(([key, [value]]) => [key, value]));
    const places = source.points.flatMap((params, point) =>
      isWanted(params) ? { point, params: fixed.length > 0 ? { ...params, ...filling } : params } : [],
    );
    return { source, places };
  });
}

/** Those with the metric, and those that share another with them. The rest have no say in the axes or the cut. */
function relatedTo(sources: readonly Source[], metric?: string): readonly Source[] {
  const namesOf = ({ metrics }: Source): string[] => metrics.map(({ name }) => name);
  const lead = metric ?? sources.flatMap((source) => (source.runs > 0 ? namesOf(source) : [])).at(0);
  const names = sources.map(namesOf).filter((own) => own.some((name) => name === lead));
  if (names.length === 0) return sources;
  return sources.filter((source) => namesOf(source).some((name) => names.flat().includes(name)));
}

/** By default the first keys that vary and that every campaign has. For a disc, θ of a sphere or the finest angle. */
function chooseAxes(form: Form, sweeps: readonly Sweep[], asked: readonly (string | undefined)[]): string[] {
  const points = sweeps.flatMap(pointsOf);
  const keys = sweptKeys(sweeps.flatMap(({ source }) => source.points));
  const [x, y] = asked.map((key) => key && fullKey(key, keys));
  const varying = keysVaryingWithin(sweeps.map(pointsOf));
  const shared = varying.filter((key) => points.every((params) => Object.hasOwn(params, key)));
  if (form === 'runs') return [];
  if (form === 'lines') return x ? [x] : shared.slice(0, 1);
  if (form === 'grid') {
    const free = splittingKeys(points, [x ?? [], y ?? []].flat());
    const axes = [x ?? free.shift(), y ?? free.shift()].filter((key) => key !== undefined);
    if (new Set(axes).size === 2) return axes;
    throw nothingToPlot('A heat map needs two keys that vary.', 'Choose another --kind.');
  }
  const angles = (x ? [x] : varying.filter(isAngleKey)).filter((key) => isNumericKey(having(points, key), key));
  const theta = sphericalKeys(points)?.theta;
  const angle = greatest(
    angles.some((key) => shared.includes(key)) ? angles.filter((key) => shared.includes(key)) : angles,
    (key) => (key === theta ? Infinity : combinations(points, [key])),
  );
  if (angle !== undefined) return [angle];
  throw nothingToPlot('A polar chart needs a swept angle.', 'Name one with --x, or choose another --kind.');
}

/** A cut round the pole of a sphere is a single direction, so a pole counts as lowest. */
function heightsOf(entries: readonly Entry[], metric: MetricDescription, held: readonly string[]): Map<Place, number> {
  const heights = new Map<Place, number>();
  for (const entry of entries) {
    const { place, values } = entry;
    const value = values.length === 1 ? values[0] : reduceRuns(metric.statistics[0], entry).value;
    const height = value === null || held.some((key) => isPole(key, place.params[key])) ? -Number.MAX_VALUE : value;
    heights.set(place, Math.max(height, heights.get(place) ?? height));
  }
  return heights;
}

function cutOf(log: Log, all: readonly Sweep[], held: readonly string[], by?: string): [readonly Sweep[], string?] {
  if (held.length === 0) return [all];
  const { metric, entries } = chooseScores(log, all, { metric: by }, true);
  const heights = heightsOf(entries, metric, held);
  const points = all.flatMap(pointsOf);
  const choices = held.map((key) => {
    const swept = having(points, key);
    return `${withCommas(combinations(swept, [key]))} values of ${nameOfKey(key, swept[0])}`;
  });
  return [
    held.reduce((sweeps, key) => holdAtPeak(sweeps, key, heights), all),
    `Cut at the highest ${metric.title}, among ${choices.join(' and ')}.`,
  ];
}

/** Why a campaign is missing from a chart, or is not all there. */
function gapsOf(wanted: Sweep, placed: Sweep, axes: readonly string[], { metric, entries }: ChosenScores): string[] {
  const { id, label, status, runs, runsTotal } = wanted.source;
  const name = label || 'The campaign';
  if (wanted.places.length === 0) return [`${name} is left out: it has none of the chosen points.`];
  if (placed.places.length === 0 && wanted.source.metrics.some((own) => own.name === metric.name))
    return [`${name} is left out: it has no ${axes.join(' or ')}.`];
  if (!entries.some(({ source }) => source.id === id)) return [`${name} is left out: it has no ${metric.title} here.`];
  return status === 'done' ? [] : [`${name} is unfinished: ${withCommas(runs)} of ${count(runsTotal, 'run')}.`];
}

/** A key with one value in the whole chart is named in its caption, and any other in the label of each group. */
function nameParts(sweeps: readonly Sweep[], keys: readonly string[]): Captioned & { groups: Map<Place, string> } {
  const points = sweeps.flatMap(pointsOf);
  const fixed = keys.filter((key) => combinations(having(points, key), [key]) === 1);
  const at = { ...points[0], ...Object.fromEntries(fixed.map((key) => [key, having(points, key)[0][key]])) };
  const splits = keys.filter((key) => !fixed.includes(key));
  const labelOf = ({ label }: Source, { params }: Place): string => {
    const parts = splits.filter((key) => Object.hasOwn(params, key)).map((key) => captionOfPoint(params, [key]));
    return [label, ...parts.filter((part) => !label.split(', ').includes(part))].filter(Boolean).join(', ');
  };
  return {
    caption: captionOfPoint(at, fixed) || undefined,
    cut: fixed.map((key) => [nameOfKey(key, at), typeof at[key] === 'number' ? at[key] : formatParam(at[key])]),
    groups: new Map(sweeps.flatMap(({ source, places }) => places.map((place) => [place, labelOf(source, place)]))),
  };
}

function layOutBy(log: Log, campaigns: readonly Source[], subject: Subject, form: Form, by?: string): Layout {
  const { where = [], estimators } = subject;
  const { sources: renamed, x } = withOneX(campaigns, subject.x);
  const sources = form === 'polar' ? renamed.map((source) => inPlanes(source, { x, where })) : renamed;
  const wanted = sweepsOf(sources, where);
  const related = relatedTo(sources, subject.metric);
  const axes = chooseAxes(
    form,
    wanted.filter(({ source }) => related.includes(source)),
    [x, subject.y],
  );
  const onAxes = wanted.map(({ source, places }) => {
    const hasAxes = axes.every((key) => places.some(({ params }) => Object.hasOwn(params, key)));
    return { source, places: hasAxes && related.includes(source) ? places : [] };
  });
  const placed = shifted(onAxes, axes.at(0), subject.xOffsets);

  const keys = [...new Set(related.flatMap(({ points }) => splittingKeys(points, axes)))];
  const everyKey = sweptKeys(sources.flatMap(({ points }) => points));
  const listed = where.map((text) => fullKey(parseCondition(text).key, everyKey));
  const order = [...new Set(related.flatMap(({ id }) => log.estimators(id)))];
  const names = Math.max(1, estimators?.length ?? order.length);
  const listedGroups = form === 'grid' ? 1 : Math.floor(MAX_SERIES / names);
  const held = keysToHold(placed, keys, listed, { groups: Math.min(MAX_GROUPS[form], listedGroups), listedGroups });
  const [sweeps, howCut] = cutOf(log, placed, held, by);

  const { groups, ...cut } = nameParts(sweeps, keys);

  const scores = chooseScores(log, sweeps, subject);
  const { metric, entries, failed, lacking } = scores;
  const notes = [
    howCut,
    ...new Set(sources.map(({ remark }) => remark)),
    ...wanted.flatMap((one, i) => gapsOf(one, placed[i], axes, scores)),
    lacking.length > 0 ? `Left out, with no ${metric.title}: ${lacking.join(', ')}.` : undefined,
    failed > 0
      ? `${count(failed, 'score')} of ${withCommas(failed + sum(entries, ({ values }) => values.length))} failed.`
      : undefined,
  ].filter((note) => note !== undefined);
  return {
    axes,
    metric,
    entries: entries.map((entry) => Object.assign(entry, { group: groups.get(entry.place) ?? '' })),
    said: { ...cut, notes },
    appearances: { order, groups: [...new Set(groups.values())], colouredByName: related.length > 1 && names > 1 },
  };
}

/** A metric that has no value in the leading metric's cut gets a cut of its own. */
export function layOut(log: Log, sources: readonly Source[], subject: Subject, form: Form): Layout {
  try {
    return layOutBy(log, sources, subject, form);
  } catch (error) {
    if (codeOf(error) !== 'NO_VALUES' || subject.metric === undefined) throw error;
    return layOutBy(log, sources, subject, form, subject.metric);
  }
}
