import { resolve } from 'node:path';
import { InputError, type Warning } from '../../../core/errors.js';
import { sha256Hex } from '../../../core/hash.js';
import { DEFAULT_LOG } from '../../../db/connection.js';
import { Log, type Campaign, type CampaignListing, type CampaignSummary } from '../../../db/log.js';
import { mergeShards, type Gaps, type Located } from '../../../db/merging/merge-shards.js';
import { readRecipe } from '../../../db/resumption.js';
import type { Plugin } from '../../rig/parts.js';
import { differences, MAX_DIFFERENCES_NAMED } from '../planning/sameness.js';
import type { Recipe } from '../planning/sources.js';
import type { Inventory } from '../../open-rig/devices.js';

export interface MergeOptions {
  /** The log to merge into; by default `beamrig.db`. It may be one of the shards' own. */
  readonly db?: string;
  readonly onWarning?: (warning: Warning) => void;
}

export type Merged = CampaignSummary & Gaps;

/** All that two shards of one experiment agree in, in parts whose keys read well in a message. */
type ShardIdentity = readonly object[];

/**
 * Joins the shards in these logs into one campaign. Shards that come later join the same one, and what it has already
 * is passed over. It is `done` once it has every run.
 */
export function mergeLogs(paths: readonly string[], { db = DEFAULT_LOG, onWarning }: MergeOptions = {}): Merged {
  // The second time, a pattern such as *.db names the result too.
  const logs = paths
    .map((path) => ({ path, shards: campaignsIn(path).filter(({ shard }) => shard !== null) }))
    .filter(({ path, shards }) => shards.length > 0 || resolve(path) !== resolve(db));
  const idle = logs.find(({ shards }) => shards.length === 0);
  if (idle || logs.length === 0) throw noShard(idle?.path ?? db);
  const [first] = logs[0].shards;
  const identity = shardIdentityOf(first);
  const isAlike = (campaign: Located): boolean => differencesOf(identity, shardIdentityOf(campaign)).length === 0;

  const shards = logs.flatMap(({ shards: [newest, ...older] }) => {
    requireSameExperiment(first.path, identity, newest);
    const alike = [newest, ...older.filter(isAlike)];
    return alike.filter(({ shard }, i) => alike.findIndex((other) => other.shard === shard) === i).reverse();
  });
  const findMerged = (): number | undefined =>
    campaignsIn(db).find((campaign) => campaign.shard === null && campaign.shards === first.shards && isAlike(campaign))
      ?.id;

  const { campaign, ...gaps } = mergeShards(db, shards, findMerged);
  const summary = Log.read({ db }, (log) => log.summary(campaign));
  if (summary.error !== null) onWarning?.({ code: 'SHARDS_MISSING', message: summary.error });
  return { ...summary, ...gaps };
}

/** Newest first. */
function campaignsIn(path: string): (CampaignListing & Located)[] {
  return Log.read({ db: path }, (log) => log.campaigns())
    .map((campaign) => ({ ...campaign, path }))
    .reverse();
}

function noShard(path: string): InputError {
  return new InputError({
    code: 'NOT_A_SHARD',
    problem: `${path} holds no shard, and nothing was merged.`,
    cure: 'Name only logs that "beamrig run --shard I/N" wrote. "beamrig import" copies whole campaigns.',
  });
}

function requireSameExperiment(firstPath: string, identity: ShardIdentity, shard: Located): void {
  const found = differencesOf(identity, shardIdentityOf(shard));
  if (found.length === 0) return;
  const named = found.slice(0, MAX_DIFFERENCES_NAMED).join('; ');
  throw new InputError({
    code: 'OTHER_EXPERIMENT',
    problem: `${shard.path} holds a shard of another experiment than ${firstPath}: ${named}. Nothing was merged.`,
    cure: 'Leave it out, or run that shard again as the others were run.',
  });
}

function differencesOf(one: ShardIdentity, other: ShardIdentity): string[] {
  return one.flatMap((part, i) => differences(part, other[i], ''));
}

/** Files count by their contents, since each node may have them in another place. Refuses a campaign that is running. */
function shardIdentityOf({ path, id }: Located): ShardIdentity {
  const { experiment, rig, software, devices, source, shards } = Log.read({ db: path }, (log) => log.campaign(id));
  const { data } = readRecipe(path, id) as Recipe;
  const provenance = {
    'the number of shards': shards,
    'the source': source,
    'the release of beamrig': software.beamrig,
    'the hash of its plugins': hashOf((software.plugins as unknown as Plugin[]).map(({ sha256 }) => sha256)),
    'the hash of its scripts': hashOf(((software.scripts ?? []) as unknown as Plugin[]).map(({ sha256 }) => sha256)),
    'the hash of the files that it names': hashOf(Object.values(data)),
    'the serial number of devices': serialNumbers(devices),
  };
  return [{ ...experiment, rig: undefined }, rig, provenance];
}

const hashOf = (texts: readonly string[]): string => sha256Hex(texts.toSorted().join());

function serialNumbers(devices: Campaign['devices']): object {
  const inventory = Object.entries(devices as unknown as Inventory);
  return Object.fromEntries(inventory.map(([name, { identity }]) => [name, identity.serial]));
}
