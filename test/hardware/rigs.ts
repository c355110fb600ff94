import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { readRig } from '../../controller/rig/rig.js';
import { connect } from '../../controller/open-rig/connections.js';
import { identifyAsExpected } from '../../controller/open-rig/identity.js';
import { scratchFolder } from '../support/cli.js';

export const POLLING = { timeout: 20_000, interval: 10 };

export const rigFile = (rig) =>
  join(scratchFolder({ 'rig.yaml': stringify({ carrierHz: 5.8e9, ...rig }) }), 'rig.yaml');

/** Connects to a rig's only device, until `close` or the end of the test. */
export async function reach(device, rest = {}) {
  const { rig, parts } = await readRig(rigFile({ devices: { device }, ...rest }));
  const { devices, close } = await connect(rig, parts);
  onTestFinished(close);
  return { ...(await identifyAsExpected('device', devices.get('device'), rig)), close };
}

export const breachesOf = ({ conformance }) => conformance.filter(({ breach }) => breach).map(({ rule }) => rule);
