/** One estimate beside NumPy's. The two sides take turns, so that a machine whose speed wanders slows both alike. */
import { mean } from 'd3-array';
import { bytesOf } from '../../dist/core/samples.js';
import { estimators } from '../../dist/estimators/catalog.js';
import { runEstimator } from '../../dist/estimators/estimator.js';
import { converse, NUMPY_INSTALL, pythonVersionOf } from '../python.js';
import { cpuMs } from '../support.js';

const TURNS = 30;
const TURN_MS = 30;
/** The compiler's time, which a campaign spends once. For zc-sage it takes nearly this long. */
const WARM_UP_MS = 4000;

/** Yields a row for each case. Their peers are in FAMILY.py. */
export async function* raceAll(family, cases) {
  if (cases.length === 0) return;
  const version = pythonVersionOf('scipy') && pythonVersionOf('numpy');
  const numpy = version && converse('bench/estimators/peer.py', [family]);
  try {
    for (const each of cases) {
      const row = {
        work: each.name,
        unit: 'ms',
        ...(each.atLeast && { atLeast: each.atLeast }),
        peerName: `NumPy ${version ?? 'or SciPy'}`,
        ...(await race(each, numpy)),
      };
      yield numpy ? { ...row, ratio: row.peer / row.ours } : { ...row, missing: NUMPY_INSTALL };
    }
  } finally {
    numpy?.end();
  }
}

/** A time counts only if the two answers agree. */
async function race({ name, use, settings, peerSettings = settings, inputs, agree }, numpy) {
  const [estimator, arrays] = [await estimators.load(use), await inputs()];
  const estimate = () => runEstimator(estimator, arrays, settings).result;
  if (numpy) {
    const answer = await numpy.ask({ use, settings: peerSettings, inputs: mapValues(arrays, packed) });
    try {
      agree(estimate(), mapValues(answer, unpacked));
    } catch (cause) {
      throw new Error(`${name} does not agree with NumPy`, { cause });
    }
  }
  timeFor(WARM_UP_MS, estimate);
  const [ours, peer] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    ours.push(timeFor(TURN_MS, estimate));
    peer.push(await numpy?.ask({ forMs: TURN_MS }));
  }
  return { ours: mean(ours), peer: numpy && mean(peer) };
}

/** The processor time of a call. Batches double, so that reading the clock costs nothing. */
export function timeFor(durationMs, call) {
  const start = cpuMs();
  let calls = 0;
  for (let batch = 1; cpuMs() - start < durationMs; batch *= 2) {
    for (let i = 0; i < batch; i++) call();
    calls += batch;
  }
  return (cpuMs() - start) / calls;
}

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

const packed = ({ kind, shape, data }) => ({ kind, shape, base64: Buffer.from(bytesOf(data)).toString('base64') });

/** An array becomes one of beamrig's: `{ kind, shape, data }`. */
function unpacked(value) {
  if (value?.base64 === undefined) return value;
  const data = new Float64Array(new Uint8Array(Buffer.from(value.base64, 'base64')).buffer);
  return { kind: value.kind, shape: value.shape, data };
}
