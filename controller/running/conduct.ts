/** What a new campaign and a resumed one share: from opening the links to leaving the bench safe. */
import { BeamrigError, codeOf, messageOf, type Warning } from '../../core/errors.js';
import { readBaseline } from '../../db/calibrations.js';
import { DEFAULT_LOG } from '../../db/connection.js';
import { Log, type CampaignSummary } from '../../db/log.js';
import type { CampaignStart, Progress, RunId } from '../../db/records.js';
import { CampaignWriter } from '../../db/writer.js';
import type { Plan } from '../planning/plan.js';
import { RunQueue } from '../workers/queue.js';
import { checkWorkers, Spread } from '../workers/spread.js';
import { Bench } from '../open-rig/devices.js';
import { Interrupted, makeCheckpoint, patienceAfter } from '../../core/checkpoint.js';
import { connect } from '../open-rig/connections.js';
import { Events } from '../open-rig/events.js';
import { Failures } from './failures.js';
import { preflight } from './preflight.js';
import { RemoteControl } from '../open-rig/remote-control.js';

export interface ConductOptions {
  /** The log; by default `beamrig.db`. */
  readonly db?: string;
  /** The threads that share the runs of a twin in memory. By default as many as gain time, up to one a core. */
  readonly workers?: number;
  /** Stops the campaign after the current step. It then ends as `interrupted`, with all that was measured. */
  readonly signal?: AbortSignal;
  /** Called after each commit, once the data is on disk. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called once for each kind of warning. The log has the first of each kind at every sweep point, and every fault. */
  readonly onWarning?: (warning: Warning) => void;
}

export interface Undertaking {
  readonly plan: Plan;
  /** The campaign to write, new or by its id. Called when the devices are known and nothing is set, so it may refuse. */
  campaign(bench: Bench, events: Events): CampaignStart | number;
  /** The runs to measure. Called once no other process can write the campaign. */
  runs(): Iterable<RunId>;
}

export async function conduct(undertaking: Undertaking, options: ConductOptions): Promise<CampaignSummary> {
  const { db = DEFAULT_LOG, workers, onProgress, onWarning } = options;
  checkWorkers(workers);
  const { plan } = undertaking;
  const events = new Events(onWarning);
  const remote = new RemoteControl(events, options.signal);
  const { signal } = remote;
  const connections = await connect(plan.points[0].rig, plan.parts, ({ device, code, message }) =>
    events.fault(`${code}:${device}`, message),
  );
  try {
    const bench = new Bench(connections);
    const onLocked = (): void => events.fault('LOG_LOCKED', `Another program has locked ${db}. Waiting for it.`);
    const listeners = { onProgress, onWarning, onLocked, onRequest: remote.receive, signal };
    const sink = await Promise.race([preflight(plan, bench, events.warn), patienceAfter(signal)])
      .then(() => CampaignWriter.start(db, undertaking.campaign(bench, events), listeners))
      .catch((cause: unknown) => {
        throw signal.aborted ? stoppedBeforeStart(cause) : cause;
      });
    events.logTo(sink);
    if (plan.experiment.reference) bench.baselineDeg = readBaseline(sink.path, sink.campaign);

    const failures = new Failures(plan.experiment.onFailure, events.fault);
    const context = { plan, bench, sink, events, remote, failures, checkpoint: makeCheckpoint(signal) };
    const spread = new Spread(context, workers);
    const measure = async (): Promise<void> => {
      const { runs, runsTotal } = Log.read(sink.path, (log) => log.listing(sink.campaign));
      await spread.measure(new RunQueue(undertaking.runs(), runsTotal - runs));
    };
    const [measured] = await Promise.allSettled([Promise.race([measure(), patienceAfter(signal)])]);
    bench.halt();
    await bench.makeSafe(events.fault);
    const [scored] = await Promise.allSettled([spread.finish()]);
    await finish(scored.status === 'fulfilled' && measured.status === 'rejected' ? measured : scored, sink, events);
    return sink.summary();
  } finally {
    await connections.close();
  }
}

function stoppedBeforeStart(cause: unknown): BeamrigError {
  const problem = 'The campaign was stopped before it could start.';
  return new BeamrigError({ code: 'INTERRUPTED', problem, cure: 'Nothing was set or measured.', cause });
}

async function finish(outcome: PromiseSettledResult<number>, writer: CampaignWriter, events: Events): Promise<void> {
  if (outcome.status === 'fulfilled') {
    const failures = outcome.value;
    return failures === 0
      ? writer.finish('done')
      : writer.finish('failed', `It went to its end, but ${failures} of its runs failed.`);
  }
  const error: unknown = outcome.reason;
  if (error instanceof Interrupted) return writer.finish('interrupted');
  events.record({ level: 'error', code: codeOf(error) ?? 'UNEXPECTED', message: messageOf(error) });
  await writer.finish('failed', messageOf(error));
  throw error;
}
