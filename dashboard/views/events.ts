/** What a campaign's events say of its pause and its devices. An event is about the devices that it names in quotes. */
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

const deviceOf = ({ message }: EventRow): string | undefined => /"(.*?)"/.exec(message)?.[1];

/** The failures to switch off or stop that still hold. A `SAFE` clears those of its device, or all if it names none. */
export function dangersOf(log: Log, campaign: number): EventRow[] {
  let open: EventRow[] = [];
  for (const event of readEvents(log, campaign, -1, ['NOT_SAFE', 'SAFE']).reverse()) {
    if (event.code === 'NOT_SAFE') open = [...open.filter(({ message }) => message !== event.message), event];
    else open = open.filter((danger) => (deviceOf(event) ?? deviceOf(danger)) !== deviceOf(danger));
  }
  return open;
}
