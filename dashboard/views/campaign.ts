import type { Campaign, CampaignSummary, Log } from '../../db/log.js';
import { settingsOf } from '../../db/settings.js';
import { shortKey } from '../../db/sweep-keys.js';
import { isAngleKey, splittingKeys, valuesOfKey, varyingKeys } from '../charts/sweep-axes.js';
import { titleOfKey, titleOfMetric } from '../charts/titles.js';
import { abbreviate, fieldsOf, type Field } from './fields.js';
import { chartsOfRun, surfaceCharts, type ChartQuery } from './run.js';

const MAX_CHOICES = 2001;
/** Fewer angles than this do not outline a pattern. */
const MIN_PATTERN_ANGLES = 8;

export interface SweptKey {
  readonly key: string;
  readonly label: string;
  /** Empty where they are too many to choose from. */
  readonly values: readonly string[];
}

/** What can be drawn of one or more campaigns' metrics. */
export interface Choices {
  readonly metrics: readonly { readonly name: string; readonly title: string }[];
  /** The keys that vary, in the order in which charts take them for axes. */
  readonly keys: readonly SweptKey[];
  /** The kinds of chart that suit the sweep, the best first. One point has no curve, and a `table` in its place. */
  readonly kinds: readonly string[];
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

export function choicesOf(campaigns: readonly Campaign[]): Choices {
  const points = campaigns.flatMap((campaign) => campaign.points);
  const names = varyingKeys(points);
  const values = names.map((key) =>
    valuesOfKey(
      points.filter((params) => Object.hasOwn(params, key)),
      key,
    ),
  );
  const metrics = campaigns.flatMap((campaign) => campaign.metrics);
  const angular = names.some(
    (key, i) => isAngleKey(key) && typeof values[i][0] === 'number' && values[i].length >= MIN_PATTERN_ANGLES,
  );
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
    keys: names.map((key, i) => ({
      key,
      label: shortKey(key, names) === key && key.includes('.') ? key : titleOfKey(key),
      values: values[i].length > MAX_CHOICES ? [] : values[i].map(String),
    })),
    kinds: pattern ? [...new Set(['polar', ...kinds])] : kinds,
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
    ...choicesOf([campaign]),
    trials: campaign.trials,
    points: campaign.points.length,
    keptCaptures: log.newestCapture(campaign.id) !== undefined,
    sample: run && charts.length > 0 ? { run: run.id, charts } : undefined,
    settings: settingFields(campaign),
    software: fieldsOf(campaign.software),
  };
}
