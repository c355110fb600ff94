import type { CampaignListing, Log } from '../../db/log.js';
import { settingsOf } from '../../db/settings.js';
import { withSharedKeys } from '../charts/sweep-axes.js';
import { choicesOf, settingFields, type Choices } from './campaign.js';
import { fieldsOf } from './fields.js';

export interface ComparisonView extends Choices {
  readonly campaigns: readonly CampaignListing[];
  /** The settings in which they differ, with each campaign's value, or null where it has no such setting. */
  readonly differences: readonly { readonly key: string; readonly values: readonly (string | null)[] }[];
  /** How many settings they share. */
  readonly alike: number;
}

export function comparisonView(log: Log, references: readonly string[]): ComparisonView {
  const ids = [...new Set(references.map((reference) => log.campaignId(reference)))];
  const campaigns = withSharedKeys(ids.map((id) => log.campaign(id)));
  const shown = campaigns.map((one) => new Map([...settingFields(one), ...fieldsOf({ software: one.software })]));
  // Two long lists may differ only past the part that is shown.
  const whole = campaigns.map((campaign) => settingsOf(campaign));
  const differs = (key: string): boolean =>
    new Set(ids.map((_, i) => JSON.stringify(whole[i].get(key) ?? shown[i].get(key)))).size > 1;
  const keys = [...new Set(shown.flatMap((fields) => [...fields.keys()]))].filter((key) => key !== 'name');
  const differences = keys
    .filter(differs)
    .map((key) => ({ key, values: shown.map((fields) => fields.get(key) ?? null) }));
  // A setting that one of them lacks altogether says less than one that was changed.
  differences.sort((a, b) => Number(a.values.includes(null)) - Number(b.values.includes(null)));
  return {
    ...choicesOf(log, campaigns),
    campaigns: ids.map((id) => log.listing(id)),
    differences,
    alike: keys.length - differences.length,
  };
}
