/** Names the campaigns of an overlay by what tells them apart. */
import type { Json } from '../../core/json.js';
import type { Campaign } from '../../db/log.js';
import { settingsOf } from '../../db/settings.js';
import { count } from '../../db/summary-tables.js';
import { formatParam, shortKey } from '../../db/sweep-keys.js';
import type { Source } from './chart.js';
import { badOption } from './style.js';
import { captionOfPoint } from './titles.js';

const MAX_SETTINGS = 2;
const LONGEST_VALUE = 24;

const distinct = (items: readonly unknown[]): number => new Set(items.map((item) => JSON.stringify(item))).size;

/** By the settings that differ most and are short enough for a legend. A seed or a count of trials says least, and what was kept changes no result. */
function bySettings(campaigns: readonly Campaign[]): Source[] {
  const settings = campaigns.map((campaign) => settingsOf(campaign));
  const valuesOf = (key: string): (Json[] | undefined)[] => settings.map((own) => own.get(key));
  const keys = [...new Set(settings.flatMap((own) => [...own.keys()]))];
  const differing = keys.filter((key) => key !== 'name' && key !== 'keep' && distinct(valuesOf(key)) > 1);
  const isShort = (values: Json[] = [null]): boolean =>
    values.length === 1 && formatParam(values[0]).length <= LONGEST_VALUE;
  const worth = (key: string): number =>
    distinct(valuesOf(key)) - (/(^|\.)(seed|trials)$/.test(key) || valuesOf(key).includes(undefined) ? 0.5 : 0);
  const shown = differing
    .filter((key) => valuesOf(key).every(isShort))
    .sort((a, b) => worth(b) - worth(a))
    .slice(0, MAX_SETTINGS);
  const labels = settings.map((own) => {
    const params = Object.fromEntries(shown.map((key) => [key, own.get(key)?.[0] ?? 'default']));
    return captionOfPoint(params);
  });
  const others = differing.filter((key) => !shown.includes(key)).map((key) => shortKey(key, differing));
  const rest = others.length > MAX_SETTINGS ? count(others.length, 'other setting') : others.join(' and ');
  return campaigns.map((campaign, i) => ({
    ...campaign,
    label: distinct(labels) === labels.length ? labels[i] : `#${campaign.id} ${labels[i] || campaign.name}`,
    remark: rest && shown.length > 0 ? `The campaigns also differ in ${rest}.` : undefined,
  }));
}

/** By their sources if those differ, then by their names, then by their settings, and last by their ids. */
export function labelled(campaigns: readonly Campaign[], names?: readonly string[]): Source[] {
  if (names && new Set(names).size !== campaigns.length) {
    throw badOption(`There are ${campaigns.length} campaigns to name.`, 'Give each a name of its own.');
  }
  const namings = [
    campaigns.map(({ source }) => (campaigns.length > 1 ? source : '')),
    campaigns.map(({ name }) => name),
  ];
  const labels = names ?? namings.find((naming) => distinct(naming) === campaigns.length);
  return labels ? campaigns.map((campaign, i) => ({ ...campaign, label: labels[i] })) : bySettings(campaigns);
}
