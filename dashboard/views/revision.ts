/** The little that an open page asks for every second. It fetches the rest again when `revision` changes. */
import { sha256Hex } from '../../core/hash.js';
import type { CampaignListing, Log } from '../../db/log.js';
import { dangersOf, type EventRow } from './events.js';

/** A campaign's writer marks the log every five seconds. */
const LONGEST_SILENCE_MS = 15_000;

export interface RevisionView {
  readonly revision: string;
  /** Whether more changes are on their way. */
  readonly running: boolean;
  /** Devices that may still be transmitting or moving. */
  readonly dangers: readonly (EventRow & { readonly campaign: number })[];
}

/** When a running campaign was last heard from, if that is too long ago. Its process is then suspended or stuck. */
export function silentSince(log: Log, { id, status }: CampaignListing): string | null {
  if (status !== 'running') return null;
  const [{ aliveAt }] = log.rows<{ aliveAt: string }>(
    'SELECT coalesce(alive_at, started_at) AS aliveAt FROM stored_campaigns WHERE id = ?',
    id,
  );
  return Date.now() - Date.parse(aliveAt) > LONGEST_SILENCE_MS ? aliveAt : null;
}

/** Of some campaigns, or of the whole log. There, only those that run and the last to use a rig can leave a danger. */
export function revisionView(log: Log, references?: readonly string[]): RevisionView {
  const campaigns = references?.map((reference) => log.listing(reference)) ?? log.campaigns();
  const last = campaigns.findLast(({ source }) => source === 'hardware' || source === 'mixed');
  const watched = campaigns.filter(
    (one) => references ?? (one.status === 'running' || [last, campaigns.at(-1)].includes(one)),
  );
  const progress = watched.map((campaign) => [
    silentSince(log, campaign),
    log.rows(
      `SELECT request, (SELECT max(id) FROM events WHERE campaign_id = c.id) AS event,
         (SELECT json_array(id, (SELECT max(seq) FROM stored_metrics WHERE run_id = runs.id))
          FROM runs WHERE campaign_id = c.id ORDER BY point DESC, trial DESC LIMIT 1) AS run
       FROM stored_campaigns c WHERE id = ?`,
      campaign.id,
    ),
  ]);
  const events = references ? [] : log.rows('SELECT max(id) FROM events');
  return {
    revision: sha256Hex(JSON.stringify([campaigns, progress, events])).slice(0, 16),
    running: campaigns.some(({ status }) => status === 'running'),
    dangers: watched.flatMap(({ id }) => dangersOf(log, id).map((event) => ({ ...event, campaign: id }))),
  };
}
