/** The `qdOutput.json` of NIST's Q-D channel realization software: one JSON object a line, each a directed link. */
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { Contents } from '../contents.js';
import { parsePlainNumber } from '../number-text.js';
import { peekText, quote, readText } from '../text.js';
import { faultOf, loadIfPresent, type Trace, type TracedPath, type TraceSource } from './trace.js';

const SETTINGS_FILE = 'paraCfgCurrent.txt';
const QUANTITIES = ['Delay', 'Gain', 'Phase', 'AODEL', 'AODAZ', 'AOAEL', 'AOAAZ'] as const;
const CURE = 'Copy the file again as the tracer wrote it, with one link a line.';

const bySteps = z.array(z.array(z.number()));
const node = z.int().min(0);
const lineSchema = z.object({
  TX: node,
  RX: node,
  PAA_TX: node.default(0),
  PAA_RX: node.default(0),
  Delay: bySteps,
  Gain: bySteps,
  Phase: bySteps,
  AODEL: bySteps,
  AODAZ: bySteps,
  AOAEL: bySteps,
  AOAAZ: bySteps,
});

export function isNistQd(bytes: Buffer): boolean {
  return /^[\s[]*\{\s*"((PAA_)?[TR]X|Delay|Gain|Phase|AO[AD](AZ|EL))"\s*:/.test(peekText(bytes));
}

export async function readNistQd(source: TraceSource): Promise<Trace> {
  const { bytes, file } = source;
  const links = readText(bytes, file)
    .split('\n')
    .flatMap((text, index) => (text.trim() === '' ? [] : [parseLink(text, index + 1, file)]));
  const firstArrays = links.filter(({ isFirstArray }) => isFirstArray);
  if (firstArrays.length < links.length) {
    file.warn('MEMBERS_PASSED_OVER', 'has several arrays (PAA) on a node. Only the first of each node is read.');
  }
  const settings = await readSettings(source);
  const carrierHz = settings.carrierHz ?? source.carrierHz;
  const reversed =
    carrierHz !== undefined &&
    hasReversedCarrierPhase(
      links.flatMap(({ steps }) => steps.flat()),
      carrierHz,
    );
  const mirrored = (path: TracedPath): TracedPath => ({ ...path, phaseDeg: -(path.phaseDeg ?? 0) });
  return {
    format: 'NIST Q-D',
    ...settings,
    carrierPhase: reversed ? 'included' : 'missing',
    carrierCure: `Put the scenario's ${SETTINGS_FILE} beside it`,
    links: firstArrays.map(({ transmitter, receiver, steps }) => ({
      transmitter,
      receiver,
      steps: () => (reversed ? steps.map((paths) => paths.map(mirrored)) : steps),
    })),
  };
}

interface Line {
  readonly transmitter: number;
  readonly receiver: number;
  readonly isFirstArray: boolean;
  readonly steps: TracedPath[][];
}

function parseLink(text: string, line: number, file: Contents): Line {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw file.refusalAt(line, 'is no whole JSON object.', CURE);
  }
  const { data: link, error } = lineSchema.safeParse(value);
  if (!link) throw file.refusalAt(line, `has no valid "${error.issues[0].path.join('.')}".`, CURE);
  const counts = (name: (typeof QUANTITIES)[number]): string => link[name].map(({ length }) => length).join();
  const odd = QUANTITIES.find((name) => counts(name) !== counts('Delay'));
  if (odd) throw file.refusalAt(line, `has other numbers of paths in "${odd}" than in "Delay".`, CURE);

  const steps = link.Delay.map((delaysS, step) =>
    delaysS.map((delayS, index) => {
      const path = {
        gainDb: link.Gain[step][index],
        phaseDeg: (link.Phase[step][index] * 180) / Math.PI,
        delayS,
        dopplerHz: 0,
        departure: { thetaDeg: link.AODEL[step][index], phiDeg: link.AODAZ[step][index] },
        arrival: { thetaDeg: link.AOAEL[step][index], phiDeg: link.AOAAZ[step][index] },
      };
      const fault = faultOf(path);
      if (fault) throw file.refusalAt(line, `has ${fault}, in path ${index} of step ${step}.`, CURE);
      return path;
    }),
  );
  const isFirstArray = link.PAA_TX === 0 && link.PAA_RX === 0;
  return { transmitter: link.TX, receiver: link.RX, isFirstArray, steps: steps.length > 0 ? steps : [[]] };
}

/**
 * A specular path's phase is half a turn for each reflection. Some versions and settings add +2π · carrier · delay,
 * which has the wrong sign. The file does not say which, so the reading that explains more paths is taken.
 */
function hasReversedCarrierPhase(paths: readonly TracedPath[], carrierHz: number): boolean {
  const explained = (frequencyHz: number): number =>
    paths.filter(({ phaseDeg = 0, delayS }) => {
      const halfTurns = phaseDeg / 180 - 2 * frequencyHz * delayS;
      return Math.abs(halfTurns - Math.round(halfTurns)) < 0.01;
    }).length;
  return explained(carrierHz) > explained(0);
}

/** They lie beside the output, with the same prefix or none, or where the tracer keeps them. */
async function readSettings(source: TraceSource): Promise<Pick<Trace, 'carrierHz' | 'stepS'>> {
  const [folder, name] = [dirname(source.file.path), basename(source.file.path)];
  const prefix = /^(.*)qdOutput/.exec(name)?.[1] ?? '';
  const inScenario = basename(folder) === 'QdFiles' ? [join('..', '..', '..', 'Input', SETTINGS_FILE)] : [];
  for (const candidate of [prefix + SETTINGS_FILE, SETTINGS_FILE, ...inScenario]) {
    const file = new Contents(join(folder, candidate));
    const bytes = await loadIfPresent(source, file.path);
    if (!bytes) continue;
    const rows = readText(bytes, file)
      .split('\n')
      .map((line) => line.trim().split(/\s+/));
    const valueOf = (key: string): number | undefined => {
      const row = rows.findIndex(([first]) => first === key);
      if (row < 0) return undefined;
      const text = rows[row].slice(1).join(' ');
      const value = parsePlainNumber(text) ?? NaN;
      if (Number.isFinite(value) && value >= 0) return value === 0 ? undefined : value;
      throw file.refusalAt(row + 1, `gives ${key} as ${quote(text)}.`, 'Write a positive number.');
    };
    const [durationS, steps] = [valueOf('totalTimeDuration'), valueOf('numberOfTimeDivisions')];
    return { carrierHz: valueOf('carrierFrequency'), stepS: durationS && steps && durationS / steps };
  }
  return {};
}
