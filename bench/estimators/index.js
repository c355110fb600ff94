/**
 * Each estimator beside NumPy, on the same inputs. FAMILY.js lists the cases, and FAMILY.py has their peers. The two
 * sides take turns, so that a machine whose speed wanders slows both alike.
 */
import { bytesOf } from '../../dist/core/samples.js';
import { estimators } from '../../dist/estimators/catalog.js';
import { runEstimator } from '../../dist/estimators/estimator.js';
import { converse, NUMPY_INSTALL, pythonVersionOf } from '../python.js';
import { cpuMs, median } from '../support.js';

const FAMILIES = ['issac', 'holographic', 'pilot-contamination', 'ris', 'wideband'];
const TURNS = 7;
const TURN_MS = 60;
/** The compiler's time, which a campaign spends once. */
const WARM_UP_MS = 700;

export async function* measure({ only }) {
  const version = pythonVersionOf('scipy') && pythonVersionOf('numpy');
  const peerName = `NumPy ${version ?? 'or SciPy'}`;
  const ratios = [];
  for (const family of FAMILIES) {
    const cases = (await import(`./${family}.js`)).cases.filter(({ name }) => only?.test(name) ?? true);
    const numpy = version && cases.length > 0 ? converse('bench/estimators/peer.py', [family]) : undefined;
    try {
      for (const each of cases) {
        const row = { work: each.name, unit: 'ms', peerName, ...(await race(each, numpy)) };
        if (numpy) ratios.push(row.peer / row.ours);
        yield numpy ? { ...row, ratio: ratios.at(-1), atLeast: 1 } : { ...row, missing: NUMPY_INSTALL };
      }
    } finally {
      numpy?.end();
    }
  }
  if (ratios.length === 0) return;
  const ratio = Math.exp(ratios.reduce((sum, each) => sum + Math.log(each), 0) / ratios.length);
  yield { work: `Geometric mean of ${ratios.length} estimates`, ratio, atLeast: 3, peerName };
}

/** A time counts only if the two answers agree. */
async function race({ name, use, settings, inputs, agree }, numpy) {
  const [estimator, arrays] = [await estimators.load(use), await inputs()];
  const estimate = () => runEstimator(estimator, arrays, settings).result;
  if (numpy) {
    const answer = await numpy.ask({ use, settings, inputs: mapValues(arrays, packed) });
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
  return { ours: median(ours), peer: median(peer) };
}

/** The processor time of a call. Batches double, so that reading the clock costs nothing. */
function timeFor(durationMs, call) {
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
