// Runs a short campaign under faults, and compares what it would log with the undisturbed campaign.
// It uses the real runner, drivers and emulators, and no log.
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { connect } from '../../dist/controller/open-rig/connections.js';
import { Devices } from '../../dist/controller/open-rig/devices.js';
import { planCampaign } from '../../dist/controller/campaigns/planning/plan.js';
import { DriftWatch } from '../../dist/controller/campaigns/running/drift.js';
import { preflight } from '../../dist/controller/campaigns/running/preflight.js';
import { executeUntilSound, runsOf } from '../../dist/controller/campaigns/running/runner.js';
import { BeamrigError } from '../../dist/core/errors.js';
import { decodeSamples } from '../../dist/core/samples.js';
import { emulatorFaults } from './emulator-faults.js';
import { tmytekFaults } from './tmytek-faults.js';

/** Of a reading's size. A receiver's samples are rounded to its converter's steps at another phase each time. */
const TOLERANCE = { reading: 1e-4, samples: 1e-2 };

const projectPath = (path) => path && fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Plans one of `CAMPAIGNS`, and measures it undisturbed. */
export async function prepare(campaign) {
  const { experiment, rig, set, device } = campaign;
  const plan = await planCampaign(projectPath(experiment), { rig: projectPath(rig), set });
  const source = (campaign.tmytek ? tmytekFaults : emulatorFaults)(plan, campaign);
  const expected = [];
  await source.undisturbed((setup) => measure(plan, device, setup, expected));

  return {
    driver: plan.points[0].rig.devices[device].driver,
    faults: source.faults,
    /** Gives the outcome `same`, `failed` with its cause, or `wrong` with the difference. */
    async disturb(faults) {
      const runs = [];
      const error = await source
        .disturbed((setup) => measure(plan, device, setup, runs), faults)
        .catch((cause) => cause);
      const difference = runs.map((run, index) => differenceOf(run, expected[index], index)).find(Boolean);
      if (difference) return { outcome: 'wrong', detail: difference };
      if (!error) return { outcome: 'same' };
      // A link that cannot be opened at all is named by its address.
      const namesCause =
        error instanceof BeamrigError &&
        [`"${device}"`, `TCPIP::${device},`].some((name) => error.problem.includes(name));
      return namesCause ? { outcome: 'failed', detail: error.code } : { outcome: 'wrong', detail: String(error) };
    },
  };
}

/**
 * Adds the captures of each run that ends as `done` to `runs`. Those count even if a later run fails.
 * Where a device's true state does not show in the readings, `untruthOf` says how a logged state differs from it just then.
 */
async function measure(plan, device, { parts = plan.parts, settings, untruthOf }, runs) {
  const { rig } = plan.points[0];
  const faulty = { ...rig.devices[device], ...settings };
  const connections = await connect({ ...rig, devices: { ...rig.devices, [device]: faulty } }, parts);
  const ignore = async () => {};
  let untruth;
  const write = async ({ type, capture }) => {
    if (type === 'run-start') untruth = undefined;
    if (type === 'capture') untruth ??= untruthOf?.(capture.state[device]);
  };
  const context = {
    plan,
    devices: new Devices(connections),
    drift: new DriftWatch(),
    sink: { write },
    events: { warn: ignore, fault: ignore },
    checkpoint: ignore,
    async score({ captures }) {
      if (untruth) throw new Error(`Run ${runs.length} is done, although ${untruth}.`);
      runs.push(captures);
    },
  };
  try {
    await preflight(plan, context.devices, ignore);
    for (const run of runsOf(plan)) await executeUntilSound(run, context);
  } finally {
    await connections.close();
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
