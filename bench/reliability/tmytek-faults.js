// Faults of a TMYTEK unit and its library. The real adapter runs on the stand-in for tlkcore, on the wall's clock.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';

const STAND_IN = fileURLToPath(new URL('../../test/support/tlkcore-stand-in', import.meta.url));
const ADAPTER = fileURLToPath(new URL('../../examples/adapters/tmytek.py', import.meta.url));
const MAX_RX_GAIN_DB = 6.5;

/** The stand-in describes each. */
const LIBRARY_FAULTS = [
  (call) => ({ restartAt: call }),
  (call) => ({ restartAt: call, reconnects: true }),
  (call) => ({ failAt: call }),
  (call) => ({ loseReplyAt: call }),
  (call) => ({ crashAt: call }),
];

/** @param tmytek the adapter's arguments */
export function tmytekFaults(_, { tmytek }) {
  let calls = 0;
  return {
    undisturbed: async (measure) => ({ calls } = await onStandIn(tmytek, measure, {})),
    disturbed: async (measure, faults) => void (await onStandIn(tmytek, measure, faults)),
    faults: () => LIBRARY_FAULTS.flatMap((fault) => Array.from({ length: calls }, (_, index) => fault(index + 1))),
  };
}

/** Gives the unit as the campaign left it. */
async function onStandIn(options, measure, faults) {
  const root = mkdtempSync(join(tmpdir(), 'beamrig-'));
  const unit = () => JSON.parse(readFileSync(join(root, 'unit.json'), 'utf8'));
  const untruthOf = (state) => {
    const truth = unit();
    const other = Object.entries(asUnit(state)).find(([name, value]) => !isDeepStrictEqual(truth[name], value));
    return other && `the unit had the ${other[0]} ${truth[other[0]]}, and ${other[1]} was logged`;
  };
  // The link passes on all that the adapter prints, which here is thousands of tracebacks.
  const quiet = `PYTHONPATH="$0" exec python3 -B "$@" 2>>stderr`;
  const link = { kind: 'stdio', command: ['sh', '-c', quiet, STAND_IN, ADAPTER, ...options.split(' ')], cwd: root };
  try {
    writeFileSync(join(root, 'faults.json'), JSON.stringify(faults));
    await measure({ settings: { link, timeoutMs: 20_000 }, untruthOf });
    return unit();
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** A logged state in the library's terms, by docs/hardware/tmytek.md. */
function asUnit({ surface, beamformer }) {
  if (surface) return { rows: [surface.codes.slice(3), surface.codes.slice(0, 3)] };
  const phasesDeg = beamformer.phaseCodes.map((code) => 5 * Math.round((code * 360) / 64 / 5));
  return { mode: 'RX', phasesDeg, gainsDb: phasesDeg.map(() => MAX_RX_GAIN_DB) };
}
