/** A campaign at this moment. It is asked for every second while it changes, so it reads little. */
import { pairs, sum } from 'd3-array';
import { fieldOf } from '../../core/json.js';
import type { CampaignListing, Log } from '../../db/log.js';
import type { CampaignRequest } from '../../db/records.js';
import { kindsOfCapture, stateCharts } from './capture.js';
import { dangersOf, readEvents, type EventRow } from './events.js';
import { silentSince } from './revision.js';
import { chartsOfRun, timeCharts, type ChartQuery } from './run.js';

const MAX_EVENTS = 30;
const RUNS_TIMED = 100;
const EVENTS_JUDGED = 500;

/** The events that begin and end a wait. */
const TURNS = ['PAUSED', 'CONTINUED', 'STOP_REQUESTED', 'RESUMED'];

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
  /** Whether every device acknowledged that, in the present pause. */
  readonly transmittersOff: boolean;
  /** Devices that may still be transmitting or moving. */
  readonly dangers: readonly EventRow[];
  /** When a running campaign was last heard from, if that is too long ago. */
  readonly silentSince: string | null;
  readonly failedRuns: number;
  readonly timeLeftS: number | null;
  readonly devices: readonly DeviceHealth[];
  /** Newest first. */
  readonly events: readonly EventRow[];
  /** The newest run against time. Or the newest spectrum or paths, and the newest state of a surface or beam. */
  readonly charts: readonly ChartQuery[];
}

interface Control {
  readonly request: CampaignRequest | null;
  readonly devices: string;
}

/** By the pace of the last runs, less any that waited for the end of a pause or for a resume. */
function timeLeftS(runs: readonly { endedAt: string }[], turns: readonly EventRow[], runsLeft: number): number | null {
  const ends = runs.map(({ endedAt }) => Date.parse(endedAt)).sort((a, b) => a - b);
  const restarts = turns.filter(({ code }) => code === 'CONTINUED' || code === 'RESUMED');
  const restartsMs = restarts.map(({ loggedAt }) => Date.parse(loggedAt));
  const gaps = pairs(ends).filter(([from, to]) => !restartsMs.some((ms) => ms > from && ms <= to));
  return gaps.length === 0 ? null : (runsLeft * sum(gaps, ([from, to]) => to - from)) / gaps.length / 1000;
}

function phaseOf(request: Control['request'], turn?: EventRow): LiveView['phase'] {
  if (request !== 'pause') return request === 'stop' ? 'stopping' : 'measuring';
  return turn?.code === 'PAUSED' ? 'paused' : 'pausing';
}

/** An event is about the devices that it names in quotes. Every device has answered by the time of a `RESUMED`. */
function healthOf(name: string, found: unknown, events: readonly EventRow[]): DeviceHealth {
  const own = events.filter(({ level, message }) => level !== 'info' && message.includes(`"${name}"`));
  const isTurn = ({ level, code }: EventRow): boolean =>
    level === 'error' || code === 'LINK_LOST' || code === 'RECONNECTED';
  const turn = events.find((event) => event.code === 'RESUMED' || (isTurn(event) && own.includes(event)));
  const lost = turn?.level === 'error' ? turn === events[0] : turn?.code === 'LINK_LOST';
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
  const begun = log.rows<{ id: number }>(
    'SELECT id FROM runs WHERE campaign_id = ? ORDER BY point DESC, trial DESC LIMIT 1',
    campaign,
  );
  const overTime = begun.flatMap(({ id }) => timeCharts(log, id));
  if (overTime.length > 0) return overTime.slice(0, 2);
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
  const events = readEvents(log, id, EVENTS_JUDGED);
  const turns = readEvents(log, id, RUNS_TIMED, TURNS);
  const phase = phaseOf(request, turns.at(0));
  const dangers = dangersOf(log, id);
  const acknowledged = phase === 'paused' && turns[0].message.includes('with the transmitters off');
  const [{ failedRuns }] = log.rows<{ failedRuns: number }>(
    `SELECT count(*) AS failedRuns FROM runs WHERE campaign_id = ? AND status = 'failed'`,
    id,
  );
  const newest = log.rows<{ id: number; endedAt: string }>(
    `SELECT id, ended_at AS endedAt FROM runs WHERE campaign_id = ? AND status = 'done'
     ORDER BY point DESC, trial DESC LIMIT ${RUNS_TIMED}`,
    id,
  );
  return {
    ...listing,
    phase,
    transmittersOff: status === 'running' && acknowledged && dangers.length === 0,
    dangers,
    silentSince: silentSince(log, listing),
    failedRuns,
    timeLeftS: status === 'running' ? timeLeftS(newest, turns, runsTotal - runs - failedRuns) : null,
    devices: Object.entries(JSON.parse(devices) as object).map(([name, found]) => healthOf(name, found, events)),
    events: events.slice(0, MAX_EVENTS),
    charts: newestCharts(log, id, newest.at(0)?.id),
  };
}
