/** A campaign's events, and what they say of its safety. */
import type { Log } from '../../db/log.js';
import type { LogEvent } from '../../db/records.js';

export interface EventRow extends LogEvent {
  readonly run: number | null;
  readonly loggedAt: string;
}

/** Newest first. */
export function readEvents(log: Log, campaign: number, limit: number, codes?: readonly string[]): EventRow[] {
  return log.rows<EventRow>(
    `SELECT run_id AS run, logged_at AS loggedAt, level, code, message FROM events
     WHERE campaign_id = ? ${codes ? `AND code IN (${codes.map(() => '?').join()})` : ''} ORDER BY id DESC LIMIT ?`,
    campaign,
    ...(codes ?? []),
    limit,
  );
}

/** The failures to switch off or stop since every device was last made safe. */
export function dangersOf(log: Log, campaign: number): EventRow[] {
  const events = readEvents(log, campaign, -1, ['NOT_SAFE', 'SAFE']);
  const cleared = events.findIndex(({ code }) => code === 'SAFE');
  const open = cleared < 0 ? events : events.slice(0, cleared);
  return [...new Map(open.reverse().map((event) => [event.message, event])).values()];
}
