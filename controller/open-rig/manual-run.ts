import { Interrupted, timeoutAfterAbort } from '../../core/checkpoint.js';
import { BeamrigError, codeOf, InputError, messageOf } from '../../core/errors.js';
import { toJsonText } from '../../core/json.js';
import type { RunEnd } from '../../db/records.js';
import type { CampaignSummary } from '../../db/results.js';
import { HOME } from '../../drivers/roles/positioner.js';
import { ROLE_RULES, type RigState, type RoleName } from '../../drivers/roles/roles.js';
import type { Rig } from '../rig/rig.js';
import type { Parts } from '../rig/parts.js';
import { unmeasuredReasons } from '../rig/unmeasured.js';
import { isRefusal, type Perform } from '../procedures/device-handle.js';
import { hasLostState } from './devices.js';
import { Measurement } from './measurement.js';
import type { Session } from './session.js';

const RUN = { point: 0, trial: 0 };
const MAX_ATTEMPTS = 5;

/**
 * The one run of an open rig. It has no plan that could be repeated, so it takes one action at a time, and after a
 * fault it restores the devices' states and repeats only that action.
 */
export class ManualRun {
  readonly measurement: Measurement;
  readonly closed: Promise<CampaignSummary>;
  private settleClosed!: (closing: Promise<CampaignSummary>) => void;
  private isClosing = false;
  private queue: Promise<unknown> = Promise.resolve();
  /** Set while the devices may differ from it: what they must be restored to before the next action. */
  private wanted?: RigState;
  /** Counts calls of `makeSafe`. An action that began before one must not go on after it. */
  private safeCalls = 0;
  private safeCallsAtAction = 0;

  constructor(
    readonly session: Session,
    { seed, ...tuned }: { rig: Rig; parts: Parts; carrierHz: number; seed: number },
  ) {
    const { devices, events, sink, remote } = session;
    const run = { seed, ...RUN };
    const checkpoint = (): Promise<void> => this.checkpoint();
    const confirmCapture = async (): Promise<void> => {
      await devices.confirm();
      this.requireNotMadeSafe();
      this.warnOfUnmeasured(tuned.rig);
    };
    const { warn } = events;
    this.measurement = new Measurement({ ...tuned, devices, run, sink, warn, checkpoint, confirmCapture });
    this.closed = new Promise((resolve) => (this.settleClosed = resolve));
    this.closed.catch(() => undefined);
    devices.onSet = (change) => events.record({ level: 'info', code: 'SET', message: toJsonText(change) });
    remote.signal.addEventListener('abort', () => void this.close(new Interrupted()).catch(() => undefined));
    // A pause must not wait for the program's next call.
    remote.on('request', () => void this.perform(() => Promise.resolve()).catch(() => undefined));
  }

  async begin(): Promise<void> {
    try {
      await this.session.sink.write({ type: 'run-start', run: RUN });
      await this.perform(() => this.measurement.begin());
    } catch (error) {
      await this.close(error);
      throw error;
    }
  }

  readonly perform: Perform = (action) => {
    const safeCalls = this.safeCalls;
    const result = this.queue.then(() => {
      this.safeCallsAtAction = safeCalls;
      return this.attempt(action);
    });
    this.queue = result.catch(() => undefined);
    return result;
  };

  /** It does not wait for its turn, since the action in progress may be the very move that has to stop. */
  async makeSafe(): Promise<void> {
    this.requireOpen();
    this.safeCalls++;
    const pending = this.queue;
    const atOnce = this.session.makeSafe();
    this.queue = Promise.allSettled([pending, atOnce]).then(() => {
      this.wanted &&= harmlessPart(this.wanted);
      return this.session.makeSafe();
    });
    // During a pause no action is under way, and the queue stands still.
    if (await (this.session.remote.paused ? atOnce : this.queue)) return;
    const problem = 'A device did not acknowledge that it is off or has stopped. The warning NOT_SAFE names it.';
    throw new BeamrigError({ code: 'NOT_SAFE', problem, cure: 'Switch it off by hand.' });
  }

  close(error?: unknown): Promise<CampaignSummary> {
    if (!this.isClosing) this.settleClosed(this.end(error));
    return this.closed;
  }

  /** What was measured is whole however the work ended, so the run is done. The campaign's status tells how. */
  private async end(error: unknown): Promise<CampaignSummary> {
    const { session, measurement } = this;
    this.isClosing = true;
    await Promise.race([this.queue, timeoutAfterAbort(AbortSignal.abort())]).catch(() => undefined);
    await session.stop();
    const { count: captures, digest } = measurement;
    const end: RunEnd = { status: 'done', captures, digest, estimates: [], metrics: [] };
    // A log that has failed says so again when it is closed.
    await session.sink.write({ type: 'run-end', run: RUN, end }).catch(() => undefined);
    return error === undefined ? session.close('done') : session.closeAfter(error);
  }

  private async attempt<Result>(action: () => Promise<Result>): Promise<Result> {
    const { session, measurement } = this;
    for (let attempt = 1; ; attempt++) {
      await this.checkpoint();
      if (session.remote.paused) {
        this.wanted ??= session.devices.state;
        await session.holdWhilePaused();
      }
      const before = this.wanted ?? session.devices.state;
      try {
        if (this.wanted) await measurement.restore(this.wanted);
        this.wanted = undefined;
        return await action();
      } catch (error) {
        if (isRefusal(error)) throw error;
        this.wanted = before;
        if (!hasLostState(error) || attempt === MAX_ATTEMPTS) throw this.logged(error);
        session.events.fault(error.code, `${error.problem} Its state is set again.`);
      }
    }
  }

  /** A campaign is warned when it is planned. Here only a reading shows where the rig is taken. */
  private warnOfUnmeasured(rig: Rig): void {
    const { devices, events } = this.session;
    const at = Object.values(devices.state).find(({ positioner }) => positioner)?.positioner ?? HOME;
    for (const reason of unmeasuredReasons(rig, { carrierHz: this.measurement.carrierHz, at })) {
      events.warn(
        `TWIN_NOT_MEASURED:${reason}`,
        `A reading leaves what the twin's background was fitted to. ${reason}`,
      );
    }
  }

  private logged(error: unknown): unknown {
    if (this.isClosing) return error;
    this.session.events.record({ level: 'error', code: codeOf(error) ?? 'UNEXPECTED', message: messageOf(error) });
    return error;
  }

  private async checkpoint(): Promise<void> {
    await this.session.checkpoint();
    this.requireOpen();
    this.requireNotMadeSafe();
  }

  /** Also after a capture, since a source may have gone off in the middle of it. */
  private requireNotMadeSafe(): void {
    if (this.safeCalls === this.safeCallsAtAction) return;
    const problem = 'The step was given up, because the rig was made safe.';
    throw new BeamrigError({ code: 'MADE_SAFE', problem, cure: 'Ask for it again when you are ready.' });
  }

  private requireOpen(): void {
    if (!this.isClosing) return;
    throw new InputError({ code: 'RIG_CLOSED', problem: 'The rig has been closed.', cure: 'Open it again.' });
  }
}

/** What may be restored after `makeSafe`: the roles that have no hazard. */
function harmlessPart(state: RigState): RigState {
  const harmless = (states: object): object =>
    Object.fromEntries(Object.entries(states).filter(([role]) => !ROLE_RULES[role as RoleName].hazard));
  return Object.fromEntries(Object.entries(state).map(([device, states]) => [device, harmless(states)]));
}
