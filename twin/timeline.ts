import { Random } from '../core/signal/random.js';
import type { RunSeed } from '../drivers/roles/scene.js';

/**
 * A run's virtual clock, and all else that depends on the run's past: oscillator phases, transients, capture counts.
 * Keeping those here makes runs independent of each other, and lets a branch go back in time.
 */
export class Timeline {
  nowSamples = 0;
  private branchName = '';
  private memory = new Map<object, unknown>();
  private fork?: { readonly nowSamples: number; readonly memory: ReadonlyMap<object, unknown> };

  constructor(private readonly run: RunSeed) {}

  branch(name: string): void {
    this.fork ??= { nowSamples: this.nowSamples, memory: this.memory };
    this.branchName = name;
    this.nowSamples = this.fork.nowSamples;
    this.memory = new Map(this.fork.memory);
  }

  /** The noise of one capture. It does not depend on other branches or devices, nor on retries. */
  noise(device: string, capture: number): Random {
    const { seed, point, trial } = this.run;
    return new Random(['noise', seed, point, trial, this.branchName, device, capture]);
  }

  recall<Value>(slot: Slot<Value>): Value | undefined {
    return this.memory.get(slot) as Value | undefined;
  }

  /** Branches share what was remembered before them, so a value must not be changed afterwards. */
  remember<Value>(slot: Slot<Value>, value: Value): void {
    this.memory.set(slot, value);
  }
}

/** A key under which a piece of hardware keeps its history. Any object of its own will do. */
export interface Slot<Value> {
  readonly holds?: Value;
}
