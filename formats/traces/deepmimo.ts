/** A DeepMIMO v4 scenario: a file for each quantity and transmitter, of receivers × paths, and `params.json`. */
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { formatShape, range, type RealArray } from '../../core/arrays.js';
import { Contents } from '../contents.js';
import { parseArrays } from '../read.js';
import { readText } from '../text.js';
import { faultOf, loadIfPresent, type Trace, type TracedPath, type TraceSource } from './trace.js';

const NAME = /^(?:power|phase|delay|ao[ad]_(?:az|el))(_t\d+_tx(\d+)_r\d+\.(?:npz|npy|mat))$/;
const QUANTITIES = ['power', 'phase', 'delay', 'aod_el', 'aod_az', 'aoa_el', 'aoa_az'];
const CURE = "Keep the scenario's files together, as DeepMIMO wrote them.";

const paramsSchema = z.object({
  rt_params: z.object({ frequency: z.number().positive().optional(), raytracer_name: z.string().default('') }),
});

export function isDeepMimo(path: string): boolean {
  return NAME.test(basename(path));
}

export async function readDeepMimo(source: TraceSource): Promise<Trace> {
  const { file } = source;
  const [, suffix, transmitter] = NAME.exec(basename(file.path)) ?? [];
  const arrays: RealArray[] = [];
  for (const quantity of QUANTITIES) arrays.push(await readQuantity(source, quantity, suffix, arrays.at(0)));
  const [receivers, width] = arrays[0].shape;

  const pathsTo = (receiver: number): TracedPath[] =>
    range(width).flatMap((index) => {
      const [gainDb, phaseDeg, delayS, ...angles] = arrays.map(({ data }) => data[receiver * width + index]);
      if (Number.isNaN(gainDb) || gainDb === -Infinity) return [];
      const departure = { thetaDeg: angles[0], phiDeg: angles[1] };
      const arrival = { thetaDeg: angles[2], phiDeg: angles[3] };
      const path = { gainDb, phaseDeg, delayS, dopplerHz: 0, departure, arrival };
      const fault = faultOf(path);
      if (fault) throw file.refusal('FILE_DAMAGED', `has ${fault}, in path ${index} of receiver ${receiver}.`, CURE);
      return [path];
    });
  return {
    format: 'DeepMIMO v4',
    ...(await readParams(source)),
    carrierCure: "Put the scenario's params.json beside it",
    links: range(receivers).map((receiver) => ({
      transmitter: Number(transmitter),
      receiver,
      steps: () => [pathsTo(receiver)],
    })),
  };
}

async function readQuantity(source: TraceSource, name: string, suffix: string, like?: RealArray): Promise<RealArray> {
  const file = new Contents(join(dirname(source.file.path), name + suffix));
  const bytes = await loadIfPresent(source, file.path);
  if (!bytes) throw source.file.refusal('FILE_NOT_FOUND', `has no ${name + suffix} beside it.`, CURE);
  const { arrays } = await parseArrays(bytes, file.path);
  const array = name in arrays ? arrays[name] : Object.values(arrays).at(0);
  if (array?.kind !== 'real' || array.shape.length !== 2) {
    throw file.refusal('BAD_SHAPE', `holds no real array "${name}" of receivers × paths.`, CURE);
  }
  if (like && String(like.shape) !== String(array.shape)) {
    const problem = `is ${formatShape(array.shape)}, but the powers are ${formatShape(like.shape)}.`;
    throw file.refusal('BAD_SHAPE', problem, CURE);
  }
  return array;
}

/** DeepMIMO keeps the phases as its tracer gave them. */
async function readParams(source: TraceSource): Promise<Pick<Trace, 'carrierHz' | 'carrierPhase'>> {
  const file = new Contents(join(dirname(source.file.path), 'params.json'));
  const bytes = await loadIfPresent(source, file.path);
  if (!bytes) return {};
  const text = readText(bytes, file);
  try {
    // Python writes NaN and Infinity, which JSON lacks.
    const json: unknown = JSON.parse(text.replace(/\bNaN\b|-?\bInfinity\b/g, 'null'));
    const { frequency: carrierHz, raytracer_name: tracer } = paramsSchema.parse(json).rt_params;
    if (/sionna/i.test(tracer)) return { carrierHz, carrierPhase: 'missing' };
    return { carrierHz, carrierPhase: /insite/i.test(tracer) ? 'included' : undefined };
  } catch {
    throw file.damaged('it is no JSON with valid "rt_params"');
  }
}
