/** A campaign at this moment. It is asked for every second, so it reads only the newest of everything. */
import { pairs, sum } from 'd3-array';
import { fieldOf } from '../../core/json.js';
import type { CampaignListing, Log } from '../../db/log.js';
import type { CampaignRequest, LogEvent } from '../../db/records.js';
import { kindsOfCapture, stateCharts } from './capture.js';
import { chartsOfRun, type ChartQuery } from './run.js';

const MOST_EVENTS = 30;
const RUNS_TIMED = 100;
const EVENTS_JUDGED = 500;

export interface EventRow extends LogEvent {
  readonly run: number | null;
  readonly loggedAt: string;
}

export interface DeviceHealth {
  readonly name: string;
  readonly model: string;
  readonly simulated: boolean;
  /** `troubled` after any warning about it; `lost` while its link is down, or if it ended the campaign. */
  readonly health: 'well' | 'troubled' | 'lost';
  /** Among the newest events. */
  readonly warnings: number;
}

export interface LiveView extends CampaignListing {
  /** For a running campaign: how far a request has got. */
  readonly phase: 'measuring' | 'pausing' | 'paused' | 'stopping';
  readonly timeLeftS: number | null;
  readonly devices: readonly DeviceHealth[];
  /** Newest first. */
  readonly events: readonly EventRow[];
  /** The newest spectrum or paths, and the newest state of a surface or beam. */
  readonly charts: readonly ChartQuery[];
}

interface Control {
  readonly request: CampaignRequest | null;
  readonly devices: string;
}

/** By the pace of the last runs. The longest gap is left out, since it may be a pause or the wait for a resume. */
function timeLeftS(endTimes: readonly string[], runsLeft: number): number | null {
  const times = endTimes.map(Date.parse).sort((a, b) => a - b);
  const gaps = pairs(times, (earlier, later) => later - earlier).sort((a, b) => a - b);
  if (gaps.length > 2) gaps.pop();
  return gaps.length === 0 ? null : (runsLeft * sum(gaps)) / gaps.length / 1000;
}

function phaseOf(request: Control['request'], events: readonly EventRow[]): LiveView['phase'] {
  if (request !== 'pause') return request === 'stop' ? 'stopping' : 'measuring';
  const turn = events.find(({ code }) => code === 'PAUSED' || code === 'CONTINUED');
  return turn?.code === 'PAUSED' ? 'paused' : 'pausing';
}

/** An event is about the devices that its message names in quotes. */
function healthOf(name: string, found: unknown, events: readonly EventRow[]): DeviceHealth {
  const own = events.filter(({ level, message }) => level !== 'info' && message.includes(`"${name}"`));
  const turn = own.find(({ level, code }) => level === 'error' || code === 'LINK_LOST' || code === 'RECONNECTED');
  const lost = turn !== undefined && turn.code !== 'RECONNECTED' && (turn.level !== 'error' || turn === events[0]);
  const model = fieldOf(found, 'identity', 'model');
  return {
    name,
    model: typeof model === 'string' ? model : '',
    simulated: fieldOf(found, 'simulated') === true,
    health: lost ? 'lost' : own.length > 0 ? 'troubled' : 'well',
    warnings: own.length,
  };
}

function newestCharts(log: Log, campaign: number, runId?: number): ChartQuery[] {
  const run = runId === undefined ? undefined : log.run(runId);
  const ofRun = run ? chartsOfRun(run).slice(0, 1) : [];
  const captureId = log.newestCapture(campaign);
  const capture = captureId === undefined ? undefined : log.capture(captureId);
  if (!capture) return ofRun;
  const ofSamples = kindsOfCapture(capture).map((kind) => ({ kind, capture: capture.id }));
  return [...ofRun, ...stateCharts(capture), ...ofSamples].slice(0, 2);
}

export function liveView(log: Log, reference: string): LiveView {
  const listing = log.listing(reference);
  const { id, runs, runsTotal, status } = listing;
  const [{ request, devices }] = log.rows<Control>(
    'SELECT request, devices FROM stored_campaigns JOIN campaigns USING (id) WHERE id = ?',
    id,
  );
  const events = log.rows<EventRow>(
    `SELECT run_id AS run, logged_at AS loggedAt, level, code, message FROM events
     WHERE campaign_id = ? ORDER BY id DESC LIMIT ${EVENTS_JUDGED}`,
    id,
  );
  const newest = log.rows<{ id: number; endedAt: string }>(
    `SELECT id, ended_at AS endedAt FROM runs WHERE campaign_id = ? AND status = 'done'
     ORDER BY point DESC, trial DESC LIMIT ${RUNS_TIMED}`,
    id,
  );
  return {
    ...listing,
    phase: phaseOf(request, events),
    timeLeftS:
      status === 'running'
        ? timeLeftS(
            newest.map(({ endedAt }) => endedAt),
            runsTotal - runs,
          )
        : null,
    devices: Object.entries(JSON.parse(devices) as object).map(([name, found]) => healthOf(name, found, events)),
    events: events.slice(0, MOST_EVENTS),
    charts: newestCharts(log, id, newest.at(0)?.id),
  };
}
