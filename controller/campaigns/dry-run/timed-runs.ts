import type { Warn } from '../../../core/errors.js';
import { toJsonText } from '../../../core/json.js';
import { PAGE_BYTES } from '../../../db/connection.js';
import type { LogRecord, RunId } from '../../../db/records.js';
import { requireEmulator } from '../../rig/rig.js';
import type { Plan } from '../planning/plan.js';
import type { Procedure, Run } from '../../procedures/procedure.js';
import { connect, type Connections } from '../../open-rig/connections.js';
import { DriftWatch } from '../running/drift.js';
import { executeRun } from '../running/execute-run.js';
import { addCosts, NO_COSTS, type Costs } from './costs.js';
import { TimedDevices, unplugged } from './timed-devices.js';

/** With its start and stop bits. */
const BITS_A_BYTE = 10;
/** What the log's rows and indexes take, besides their long columns. */
const ROW_BYTES = { run: 200, capture: 150, estimate: 40, metric: 50, state: 90 };

/** Executes single runs on a plan's twin, and says what each would cost. */
export class TimedRuns {
  readonly devices: TimedDevices;
  private readonly plan: Plan;
  private readonly states = new Set<string>();
  private readonly drift = new DriftWatch();
  private scoringFromMs = 0;

  private constructor(
    plan: Plan,
    readonly connections: Connections,
    private readonly costs: Costs,
  ) {
    this.plan = { ...plan, procedure: this.timed(plan.procedure) };
    this.devices = new TimedDevices(connections, plan.points[0].rig, costs);
  }

  static async open(plan: Plan): Promise<TimedRuns> {
    const { rig } = plan.points[0];
    for (const [name, { driver }] of Object.entries(rig.devices)) {
      requireEmulator(name, driver, plan.parts, 'Leave out --dry-run');
    }
    const costs = { ...NO_COSTS };
    const onTraffic = (device: string, bytes: number): void => {
      const { link } = rig.devices[device];
      if (link?.kind === 'serial') costs.transferS += (BITS_A_BYTE * bytes) / link.baudRate;
    };
    return new TimedRuns(plan, await connect(unplugged(rig), plan.parts, undefined, onTraffic), costs);
  }

  async cost(run: RunId, warn: Warn, checkpoint: () => Promise<void>): Promise<Costs> {
    const { plan, devices, drift, costs } = this;
    Object.assign(costs, NO_COSTS);
    const startMs = performance.now();
    const sink = { write: (record: LogRecord) => Promise.resolve(this.weigh(record)) };
    await executeRun(run, { plan, devices, sink, drift, warn, checkpoint });
    costs.estimatingS = (performance.now() - this.scoringFromMs) / 1000;
    costs.simulatingS += (performance.now() - startMs) / 1000;
    return { ...costs };
  }

  private timed(procedure: Procedure): Procedure {
    return {
      ...procedure,
      measure: (run, setup) => procedure.measure(Object.assign(run, { stream: this.shortStream(run) }), setup),
      assemble: (captures, setup) => {
        this.scoringFromMs = performance.now();
        return procedure.assemble(captures, setup);
      },
    };
  }

  /** A stream may last all night, and its captures are all alike: the second stands for the rest. */
  private shortStream(run: Run): Run['stream'] {
    const stream = run.stream.bind(run);
    return async (tag, count, recording) => {
      if (count <= 2) return stream(tag, count, recording);
      await stream(tag, 1, recording);
      const [before, startMs] = [{ ...this.costs }, performance.now()];
      await stream(tag, 1, recording);
      const one = { ...this.costs };
      addCosts(one, before, -1);
      addCosts(this.costs, { ...one, simulatingS: (performance.now() - startMs) / 1000 }, count - 2);
    };
  }

  private weigh(record: LogRecord): void {
    const { costs, states } = this;
    if (record.type === 'capture') {
      const [bytes, state] = [record.capture.data.length, toJsonText(record.capture.state)];
      costs.captures++;
      costs.captureBytes += bytes;
      costs.logBytes += withSlack(ROW_BYTES.capture + bytes) + (states.has(state) ? 0 : ROW_BYTES.state + state.length);
      states.add(state);
    } else if (record.type === 'run-end') {
      const { truth = '', estimates, metrics } = record.end;
      costs.logBytes += ROW_BYTES.run + truth.length + ROW_BYTES.metric * metrics.length;
      for (const { result = '' } of estimates) costs.logBytes += ROW_BYTES.estimate + result.length;
    }
  }
}

/** A row that fits in a page is never split, so it also takes its share of what is left over. */
function withSlack(rowBytes: number): number {
  return rowBytes < PAGE_BYTES ? Math.ceil(PAGE_BYTES / Math.floor(PAGE_BYTES / rowBytes)) : rowBytes;
}
