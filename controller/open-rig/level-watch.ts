import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../core/errors.js';
import type { DeviceHandle, Level } from '../procedures/device-handle.js';
import type { OpenRig } from './open-rig.js';

/** Slow enough to read, and to leave the rig free for other commands. */
const EVERY_MS = 100;

export interface WatchedLevel extends Level {
  /** The highest level since the watch began, or since `resetPeak`. */
  readonly peak: number;
}

/** Reads one device's level again and again, as for aligning antennas by hand. The prompt and the page share one. */
export class LevelWatch extends EventEmitter<{ level: [WatchedLevel] }> {
  /** Present while it watches. */
  watching?: { readonly device: string; readonly log: boolean };
  latest?: WatchedLevel;
  /** Why the last watch ended, if a reading failed. */
  failure?: string;
  private stopper = new AbortController();

  constructor(private readonly rig: OpenRig) {
    super();
  }

  /** Ends any earlier watch. Resolves once this one is stopped, and throws if a reading fails. */
  async run(device: DeviceHandle, { log = false }: { log?: boolean } = {}): Promise<void> {
    this.stop();
    const { signal } = (this.stopper = new AbortController());
    this.watching = { device: device.name, log };
    this.latest = this.failure = undefined;
    try {
      while (!signal.aborted) {
        const level = await device.level({ log });
        if (signal.aborted) return;
        this.show(level);
        await sleep(EVERY_MS, undefined, { signal });
      }
    } catch (error) {
      if (signal.aborted) return;
      this.stop();
      this.failure = messageOf(error);
      throw error;
    }
  }

  resetPeak(): void {
    this.latest &&= { ...this.latest, peak: this.latest.value };
  }

  stop(): void {
    this.stopper.abort();
    this.watching = undefined;
  }

  /** The watch must end first, since each reading of a network analyser switches its source on. */
  makeSafe(): Promise<void> {
    this.stop();
    return this.rig.makeSafe();
  }

  private show(level: Level): void {
    this.latest = { ...level, peak: Math.max(level.value, this.latest?.peak ?? -Infinity) };
    this.emit('level', this.latest);
  }
}
