import { Interrupted, makeCheckpoint, timeoutAfterAbort } from '../../core/checkpoint.js';
import { BeamrigError, codeOf, messageOf, type Warning } from '../../core/errors.js';
import { DEFAULT_LOG } from '../../db/connection.js';
import type { CampaignSummary } from '../../db/log.js';
import type { CampaignStart, CampaignStatus, Progress } from '../../db/records.js';
import { CampaignWriter } from '../../db/writer.js';
import type { Rig } from '../rig/rig.js';
import type { Parts, Plugin } from '../rig/parts.js';
import { connect, type Connections } from './connections.js';
import { Devices } from './devices.js';
import { Events } from './events.js';
import { RemoteControl } from './remote-control.js';
import { openInTurn } from './waiting.js';

/** All that another process needs to make a rig safe, should this one hang or die. */
export interface Opened {
  readonly rig: Rig;
  readonly plugins: readonly Plugin[];
  readonly db: string;
  readonly campaign: number;
}

export interface SessionOptions {
  /** The log; by default `beamrig.db`. */
  readonly db?: string;
  /** Stops the campaign after the current step. It then ends as `interrupted`, with all that was measured. */
  readonly signal?: AbortSignal;
  /** Waits in a queue for devices that another controller holds, where they would otherwise be refused. */
  readonly wait?: boolean;
  /** Called after each commit, once the data is on disk. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called once for each kind of warning. The log has the first of each kind at every sweep point, and every fault. */
  readonly onWarning?: (warning: Warning) => void;
  /** Called before anything is set. @internal */
  readonly onOpen?: (opened: Opened) => void;
}

export interface SessionStart {
  readonly rig: Rig;
  readonly parts: Parts;
  /** Identifies the devices, and gives the campaign to write: a new one, or an id. It sets nothing, and may refuse. */
  prepare(devices: Devices, events: Events): Promise<CampaignStart | number>;
}

/** A rig in use, with its campaign in the log: from claiming its links to leaving it safe. Whoever opens one closes it. */
export class Session {
  /** A place to stop, between steps. */
  readonly checkpoint: () => Promise<void>;
  private stopping?: Promise<unknown>;

  private constructor(
    private readonly connections: Connections,
    readonly devices: Devices,
    readonly events: Events,
    readonly remote: RemoteControl,
    readonly sink: CampaignWriter,
  ) {
    this.checkpoint = makeCheckpoint(remote.signal);
  }

  static async open(start: SessionStart, options: SessionOptions): Promise<Session> {
    const events = new Events(options.onWarning);
    const remote = new RemoteControl(events, options.signal);
    const { signal } = remote;
    const openNow = (): Promise<Session> => Session.openNow(start, options, events, remote);
    try {
      return await (options.wait ? openInTurn(start.rig, openNow, { signal, warn: events.warn }) : openNow());
    } catch (cause) {
      if (!signal.aborted) throw cause;
      const problem = 'The campaign was stopped before it could start.';
      throw new BeamrigError({ code: 'INTERRUPTED', problem, cure: 'Nothing was set or measured.', cause });
    }
  }

  private static async openNow(
    start: SessionStart,
    { db = DEFAULT_LOG, onProgress, onWarning, onOpen }: SessionOptions,
    events: Events,
    remote: RemoteControl,
  ): Promise<Session> {
    const [{ rig, parts }, { signal }] = [start, remote];
    const connections = await connect(rig, parts, events.fault);
    try {
      const devices = new Devices(connections);
      const campaign = await Promise.race([start.prepare(devices, events), timeoutAfterAbort(signal)]);
      const onLocked = (): void => events.fault('LOG_LOCKED', `Another program has locked ${db}. Waiting for it.`);
      const listeners = { onProgress, onWarning, onLocked, onRequest: remote.receive, signal };
      const sink = await CampaignWriter.start(db, campaign, listeners);
      events.logTo(sink);
      onOpen?.({ rig, plugins: parts.plugins, db, campaign: sink.campaign });
      return new Session(connections, devices, events, remote, sink);
    } catch (error) {
      await connections.close();
      throw error;
    }
  }

  /** Switches every source off and stops every positioner. True if they all acknowledged that; the others are logged. */
  async makeSafe(): Promise<boolean> {
    const unsafe = await this.devices.makeSafe();
    this.events.reportSafety(unsafe);
    return unsafe.length === 0;
  }

  /** Waits in a safe state for as long as a pause is asked for. Only between runs, whose captures must stay coherent. */
  async holdWhilePaused(): Promise<void> {
    if (!this.remote.paused) return;
    const safety = (await this.makeSafe()) ? 'with the transmitters off' : 'but not every device could be made safe';
    this.events.announce('PAUSED', `Paused from the dashboard, ${safety}.`);
    await this.remote.endOfPause();
    this.events.announce('CONTINUED', 'Going on after the pause.');
  }

  /** The first half of `close`, for work that may go on without the devices. */
  async stop(): Promise<void> {
    this.devices.halt();
    await (this.stopping ??= this.makeSafe());
  }

  /** Makes the rig safe, ends its campaign in the log, and frees the links. */
  async close(status: CampaignStatus, error?: string): Promise<CampaignSummary> {
    try {
      await this.stop();
      await this.sink.finish(status, error);
      return this.sink.summary();
    } finally {
      await this.connections.close();
    }
  }

  /** Closes as `interrupted` if the error is a request to stop, and otherwise as `failed`. */
  closeAfter(error: unknown): Promise<CampaignSummary> {
    if (error instanceof Interrupted) return this.close('interrupted', this.remote.cause);
    this.events.record({ level: 'error', code: codeOf(error) ?? 'UNEXPECTED', message: messageOf(error) });
    return this.close('failed', messageOf(error));
  }
}
