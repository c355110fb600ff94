import { z } from 'zod';
import { InputError } from '../../core/errors.js';
import { suggestName } from '../../core/names.js';
import { validate } from '../../core/validation.js';
import type { Bound } from '../../drivers/roles/roles.js';
import { DeviceHandle, type CancelOptions, type Perform } from './device-handle.js';
import type { Run } from './procedure.js';

const metricSchema = z.strictObject({ name: z.string().min(1), value: z.number() });

/** A run's devices by name, for a person or a program that decides each step itself. */
export class RigHandle {
  private readonly handles = new Map<string, DeviceHandle>();

  /**
   * @param bound every role of every device
   * @internal
   */
  constructor(
    private readonly run: Run,
    bound: readonly Bound[],
    private readonly perform: Perform = (action) => action(),
  ) {
    const sourcePose =
      bound.find(({ role }) => role === 'transmitter')?.pose ?? bound.find((each) => each.sourcePose)?.sourcePose;
    for (const name of new Set(bound.map(({ device }) => device))) {
      const roles = bound.filter(({ device }) => device === name);
      this.handles.set(name, new DeviceHandle(name, roles, { run, perform, sourcePose }));
    }
  }

  get devices(): DeviceHandle[] {
    return [...this.handles.values()];
  }

  get carrierHz(): number {
    return this.run.carrierHz;
  }

  device(name: string): DeviceHandle {
    const handle = this.handles.get(name);
    if (handle) return handle;
    const cure = suggestName(String(name), [...this.handles.keys()]);
    throw new InputError({ code: 'UNKNOWN_DEVICE', problem: `The rig has no device "${name}".`, cure });
  }

  /** Moves every device to another carrier. Beams and patterns keep their codes. */
  async tune(carrierHz: number): Promise<void> {
    const checked = validate(z.number().min(1e3), carrierHz, ['carrierHz']);
    await this.perform(() => this.run.tune(checked));
  }

  /** Lets time pass: on the twin's clock, and on the wall's where any device is real. */
  async wait(seconds: number, { signal }: CancelOptions = {}): Promise<void> {
    const checked = validate(z.number().min(0).max(86_400), seconds, ['seconds']);
    await this.perform(() => this.run.wait(checked, signal));
  }

  /** Adds a value to the log's metrics, under the estimator `measured`. */
  async logMetric(name: string, value: number): Promise<void> {
    const metric = validate(metricSchema, { name, value }, ['metric']);
    await this.perform(() => this.run.logMetric(metric.name, metric.value));
  }
}
