import type { Campaign, CampaignSummary, Log } from '../../db/log.js';
import { settingsOf } from '../../db/settings.js';
import { spellValue } from '../../db/search.js';
import { formatParam } from '../../db/sweep-keys.js';
import { scoredEstimators } from '../charts/selection.js';
import { hasSteps } from '../charts/steps.js';
import { isAngleKey, keysVaryingWithin, splittingKeys, valuesOfKey } from '../charts/sweep-axes.js';
import { nameOfKey, titleOfMetric } from '../charts/titles.js';
import { abbreviate, fieldsOf, type Field } from './fields.js';
import { chartsOfRun, surfaceCharts, type ChartQuery } from './run.js';

const MAX_CHOICES = 2001;
/** Fewer angles than this do not outline a pattern. */
const MIN_PATTERN_ANGLES = 8;

export interface SweptKey {
  readonly key: string;
  readonly label: string;
  readonly angle: boolean;
  readonly count: number;
  /** Each as a condition spells it, and as it reads. Empty where they are too many to choose from. */
  readonly values: readonly (readonly [value: string, text: string])[];
}

/** What can be drawn of one or more campaigns' metrics. */
export interface Choices {
  readonly metrics: readonly { readonly name: string; readonly title: string }[];
  /** The keys that vary, in the order in which charts take them for axes. */
  readonly keys: readonly SweptKey[];
  readonly estimators: readonly string[];
  /** The kinds of chart that suit the sweep, the best first. One point has no curve, and a `table` in its place. */
  readonly kinds: readonly string[];
  /** Whether they all have a search's readings to draw step by step. */
  readonly steps: boolean;
}

export interface CampaignView extends Omit<CampaignSummary, 'summary' | 'metrics'>, Choices {
  readonly trials: number;
  readonly points: number;
  /** Whether the log holds its samples. */
  readonly keptCaptures: boolean;
  /** A run that has pictures of its own, such as an angle spectrum, and what they are. */
  readonly sample?: { readonly run: number; readonly charts: readonly ChartQuery[] };
  readonly settings: readonly Field[];
  readonly software: readonly Field[];
}

export function choicesOf(log: Log, campaigns: readonly Campaign[]): Choices {
  const points = campaigns.flatMap((campaign) => campaign.points);
  const names = keysVaryingWithin(campaigns.map((campaign) => campaign.points));
  const keys = names.map((key): SweptKey => {
    const swept = points.filter((params) => Object.hasOwn(params, key));
    const values = valuesOfKey(swept, key);
    const spellings = new Map(swept.map((params) => [formatParam(params[key]), spellValue(params[key])]));
    const texts = values.length > MAX_CHOICES ? [] : values.map(formatParam);
    return {
      key,
      label: nameOfKey(key, swept[0]),
      angle: isAngleKey(key) && typeof values[0] === 'number',
      count: values.length,
      values: texts.map((text) => [spellings.get(text) ?? text, text]),
    };
  });
  const metrics = campaigns.flatMap((campaign) => campaign.metrics);
  const angular = keys.some(({ angle, count }) => angle && count >= MIN_PATTERN_ANGLES);
  const pattern = angular && metrics.length > 0 && /\(dB/.test(titleOfMetric(metrics[0]));
  const single = campaigns.length === 1 && points.length === 1;
  const repeated = campaigns.some(({ trials }) => trials > 1);
  const suits = {
    table: single,
    curve: !single,
    polar: angular,
    heatmap: campaigns.length === 1 && names.length > 1 && splittingKeys(points, names.slice(0, 1)).length > 0,
    cdf: repeated,
    trials: repeated,
  };
  const kinds = Object.entries(suits).flatMap(([kind, suited]) => (suited ? kind : []));
  return {
    metrics: Array.from(new Map(metrics.map((one) => [one.name, titleOfMetric(one)])), ([name, title]) => ({
      name,
      title,
    })),
    keys,
    estimators: [...new Set(campaigns.flatMap(({ id }) => scoredEstimators(log, id).map((one) => one.estimator)))],
    kinds: pattern ? [...new Set(['polar', ...kinds])] : kinds,
    steps: campaigns.every((campaign) => hasSteps(log, campaign)),
  };
}

/** A swept setting is the list of its values. */
export function settingFields(campaign: Campaign): Field[] {
  return Array.from(settingsOf(campaign), ([key, values]) => [
    key,
    abbreviate(values.length === 1 ? values[0] : values),
  ]);
}

export function campaignView(log: Log, reference: string): CampaignView {
  const campaign = log.campaign(reference);
  const { summary, metrics, ...facts } = log.summaryOf({ ...campaign, points: [] });
  const run =
    log.lastRunWith(campaign.id, 'spectrum') ??
    log.lastRunWith(campaign.id, 'paths') ??
    log.runAt(campaign.id, { point: 0, trial: 0 });
  const charts = run ? [...chartsOfRun(run), ...surfaceCharts(log, run)] : [];
  return {
    ...facts,
    ...choicesOf(log, [campaign]),
    trials: campaign.trials,
    points: campaign.points.length,
    keptCaptures: log.newestCapture(campaign.id) !== undefined,
    sample: run && charts.length > 0 ? { run: run.id, charts } : undefined,
    settings: settingFields(campaign),
    software: fieldsOf(campaign.software),
  };
}
