// Runs a short campaign under faults, and compares what it would log with the undisturbed campaign.
// It uses the real runner, drivers and emulators, with a simulated clock and no log, so that one takes milliseconds.
import { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import FakeTimers from '@sinonjs/fake-timers';
import { connect } from '../../dist/controller/open-rig/connections.js';
import { Devices } from '../../dist/controller/open-rig/devices.js';
import { planCampaign } from '../../dist/controller/campaigns/planning/plan.js';
import { DriftWatch } from '../../dist/controller/campaigns/running/drift.js';
import { preflight } from '../../dist/controller/campaigns/running/preflight.js';
import { executeUntilSound, runsOf } from '../../dist/controller/campaigns/running/runner.js';
import { BeamrigError } from '../../dist/core/errors.js';
import { decodeSamples } from '../../dist/core/samples.js';
import { faultsSchema } from '../../dist/twin/faults/settings.js';

/** Of a reading's size. A receiver's samples are rounded to its converter's steps at another phase each time. */
const TOLERANCE = { reading: 1e-4, samples: 1e-2 };
/** On the simulated clock. */
const LONGEST_CAMPAIGN_MS = 3_600_000;
/** Within the time limit of 2 s, just past it, and past the silence that is then waited for. */
const DELAYS_MS = [100, 2500, 4500];

/** What may go wrong on the link besides the reset. `share` is of the frames in either direction. */
const LINK_FAULTS = [
  (share) => ({ repeat: share }),
  (share) => ({ drop: share }),
  ...DELAYS_MS.map((delayMs) => (share) => ({ delay: share, delayMs })),
  (share) => ({ repeat: share / 2, drop: share / 2, delay: share / 2, delayMs: DELAYS_MS[1] }),
  (share) => ({ repeat: share, delay: share, delayMs: DELAYS_MS[0] }),
];
/** Frames of a campaign that each kind of link fault hits, on average. */
const HITS = 4;

const projectPath = (path) => path && fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Plans one of `CAMPAIGNS`, and measures it undisturbed. */
export async function prepare({ experiment, rig, set, device }) {
  const plan = await planCampaign(projectPath(experiment), { rig: projectPath(rig), set });
  const { driver } = plan.points[0].rig.devices[device];
  let frames = 0;
  const expected = [];
  await measure({ ...plan, parts: countingFrames(plan.parts, device, () => frames++) }, device, {}, expected);

  return {
    driver,
    /** A reset at each frame: alone, and with each kind of link fault under so many seeds. */
    faults(seeds) {
      const share = Math.min(HITS / (2 * frames), 0.1);
      const all = [];
      for (let resetAt = 1; resetAt <= frames; resetAt++) {
        // With every frame sent twice, the copy restarts the device just after it has answered.
        all.push({ resetAt }, { resetAt: 2 * resetAt, repeat: 1 });
        for (const linkFault of LINK_FAULTS) {
          for (let seed = 0; seed < seeds; seed++) all.push({ resetAt, ...linkFault(share), seed: all.length });
        }
      }
      return all;
    },
    /** Gives the outcome `same`, `failed` with its cause, or `wrong` with the difference. */
    async disturb(faults) {
      const runs = [];
      const error = await onSimulatedClock(() => measure(plan, device, faults, runs)).catch((cause) => cause);
      const difference = runs.map((run, index) => differenceOf(run, expected[index], index)).find(Boolean);
      if (difference) return { outcome: 'wrong', detail: difference };
      if (!error) return { outcome: 'same' };
      const namesCause = error instanceof BeamrigError && error.problem.includes(`"${device}"`);
      return namesCause ? { outcome: 'failed', detail: error.code } : { outcome: 'wrong', detail: String(error) };
    },
  };
}

/** Adds the captures of each run that ends as `done` to `runs`. Those count even if a later run fails. */
async function measure(plan, device, faults, runs) {
  const { rig } = plan.points[0];
  const faulty = { ...rig.devices[device], faults: faultsSchema.parse(faults) };
  const connections = await connect({ ...rig, devices: { ...rig.devices, [device]: faulty } }, plan.parts);
  const ignore = async () => {};
  const context = {
    plan,
    devices: new Devices(connections),
    drift: new DriftWatch(),
    sink: { write: ignore },
    events: { warn: ignore, fault: ignore },
    checkpoint: ignore,
    score: async ({ captures }) => void runs.push(captures),
  };
  try {
    await preflight(plan, context.devices, ignore);
    for (const run of runsOf(plan)) await executeUntilSound(run, context);
  } finally {
    await connections.close();
  }
}

function countingFrames(parts, device, count) {
  const counted = (endpoint) => (send, line) => {
    const take = endpoint(send, line);
    return (frame) => (count(), take(frame));
  };
  const load = async (driver) => {
    const emulator = await parts.emulators.load(driver);
    const endpoint = (name, ...rest) => {
      const plain = emulator.endpoint(name, ...rest);
      return name === device ? counted(plain) : plain;
    };
    return { ...emulator, endpoint };
  };
  return { ...parts, emulators: { has: (driver) => parts.emulators.has(driver), load } };
}

/** Whenever the work has nothing to do but wait, the clock jumps to the next timer. */
async function onSimulatedClock(work) {
  const toFake = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'];
  const clock = FakeTimers.install({ toFake, shouldClearNativeTimers: true });
  syncBuiltinESMExports();
  try {
    let ended = false;
    const result = work().finally(() => (ended = true));
    result.catch(() => {});
    for (;;) {
      await new Promise(setImmediate);
      if (ended) return await result;
      if (clock.countTimers() === 0 || clock.now > LONGEST_CAMPAIGN_MS) throw new Error('The campaign hangs.');
      clock.next();
    }
  } finally {
    clock.uninstall();
    syncBuiltinESMExports();
  }
}

function differenceOf(captures, expected, run) {
  if (captures.length !== expected.length) return `Run ${run} has ${captures.length} captures.`;
  for (const [index, capture] of captures.entries()) {
    const where = `Capture ${index} of run ${run}`;
    const { state } = expected[index];
    const other = Object.keys(state).find((name) => !isDeepStrictEqual(capture.state[name], state[name]));
    if (other) return `${where} has "${other}" in the state ${JSON.stringify(capture.state[other]).slice(0, 200)}.`;
    const [got, wanted] = [capture, expected[index]].map(valuesOf);
    const error = Math.hypot(...wanted.map((value, at) => got[at] - value)) / Math.hypot(...wanted);
    if (!(error <= TOLERANCE[isSamples(capture) ? 'samples' : 'reading'])) return `${where} is ${got}, not ${wanted}.`;
  }
  return undefined;
}

const isSamples = ({ shape }) => shape.length === 2;

/** A meter's readings, or the level of each of a receiver's channels, since their phase turns with time. */
function valuesOf(capture) {
  const { data } = decodeSamples(capture);
  if (!isSamples(capture)) return [...data];
  const length = data.length / capture.shape[0];
  return Array.from({ length: capture.shape[0] }, (_, row) =>
    Math.hypot(...data.subarray(row * length, (row + 1) * length)),
  );
}
