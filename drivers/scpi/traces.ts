/** The two forms in which network analysers give S21. Each yields real and imaginary parts side by side. */
import { parseNumber } from '../dialogue/numbers.js';
import { BadReply, matched, type Wire } from '../dialogue/wire.js';
import { PresetReply, readLine } from './replies.js';

/** A trace in the form that an analyser gives after a preset. */
const TEXT_TRACE = /^[-+.\dE]+(,[-+.\dE]+)+$/i;

/** An IEEE 488.2 block of little-endian doubles. Its bytes may hold line ends, so they are counted. */
export async function readBlock(wire: Wire, points: number): Promise<Float64Array> {
  const [first] = await wire.skipTo(/[^\0]/);
  if (/[-+\d]/.test(first) && TEXT_TRACE.test(first + (await readLine(wire)))) throw new PresetReply();
  matched(first, /#/);
  const digits = Number(matched(await wire.text(1), /[1-9]/)[0]);
  const length = Number(matched(await wire.text(digits), /^\d+$/)[0]);
  if (length !== 16 * points) throw new BadReply(`it gave ${length} bytes for ${points} points`);
  const block = Buffer.from(await wire.bytes(length));
  matched(await readLine(wire), /^$/);
  const parts = Float64Array.from({ length: 2 * points }, (_, index) => block.readDoubleLE(8 * index));
  if (!parts.every(Number.isFinite)) throw new BadReply('its trace holds a value that is no number');
  return parts;
}

/** LibreVNA's `[Hz,real,imaginary],[…]`. */
export async function readTuples(wire: Wire, points: number): Promise<Float64Array> {
  const tuples = matched(await readLine(wire), /^\[(.*)\]$/)[1].split('],[');
  if (tuples.length !== points) throw new BadReply(`it gave ${tuples.length} points, not ${points}`);
  const parts = tuples.flatMap((tuple) => matched(tuple, /^([^,]+),([^,]+),([^,]+)$/).slice(2));
  return Float64Array.from(parts, parseNumber);
}
