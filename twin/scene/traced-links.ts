/** From a tracer's files to the links that a rig uses, with gains and phases that hold at the rig's carrier. */
import { placed, type KeyPath } from '../../core/errors.js';
import { listNames } from '../../core/names.js';
import { badSetting } from '../../core/validation.js';
import { asBuffer } from '../../formats/load.js';
import { readTrace } from '../../formats/traces/read.js';
import { strongestFirst, type Trace, type TracedPath } from '../../formats/traces/trace.js';
import type { SceneFiles } from './scene.js';
import type { TracedSettings } from './traced-settings.js';

/** Of one link, over all its steps. */
const MAX_TRACED_PATHS = 200_000;

/** Of the rig's carrier from the traced one. Free-space loss then differs by 0.4 dB. */
const MAX_CARRIER_OFFSET = 0.05;

type Steps = readonly (readonly TracedPath[])[];

export interface LoadedLink {
  /** Without it, the link serves every two devices that have none of their own, apart from surfaces. */
  readonly between?: readonly [string, string];
  readonly steps: Steps;
}

export interface LoadedLinks {
  readonly links: readonly LoadedLink[];
  /** Only where the paths change. */
  readonly stepS?: number;
}

interface Choice {
  readonly paths: readonly string[];
  readonly link?: readonly [number, number];
  /** Where the rig gives each. */
  readonly fileKey: KeyPath;
  readonly linkKey: KeyPath;
}

export async function loadLinks(scene: TracedSettings, files: SceneFiles, rigHz: number): Promise<LoadedLinks> {
  const chosen = (file: readonly string[], at: KeyPath): Pick<Choice, 'paths' | 'fileKey'> => {
    const fileKey = [...at, 'file'];
    if (file.length === 0) throw badSetting(fileKey, 'names no file.', "Give the ray tracer's output.");
    return { paths: files.locate(fileKey, file), fileKey };
  };
  const common = chosen(scene.file, ['scene']);
  const choices: (Choice & Pick<LoadedLink, 'between'>)[] = scene.links.map(({ between, link, file }, index) => {
    const at = ['scene', 'links', index];
    return { ...(file ? chosen(file, at) : common), between, link, linkKey: [...at, 'link'] };
  });
  if (scene.tracedLink || choices.length === 0) {
    choices.push({ ...common, link: scene.tracedLink, linkKey: ['scene', 'link'] });
  }

  const { maxPaths, step, carrierHz, carrierPhase, transmitPowerDbm } = scene;
  const links: (LoadedLink & Pick<Trace, 'stepS'>)[] = [];
  for (const choice of choices) {
    const key = [choice.paths, choice.link, rigHz, maxPaths, step, carrierHz, carrierPhase, transmitPowerDbm];
    links.push({ between: choice.between, ...(await files.once(key, () => loadLink(choice, scene, files, rigHz))) });
  }
  const changing = links.filter(({ steps }) => steps.length > 1);
  if (changing.length === 0) return { links };
  const durationsS = new Set(changing.map(({ stepS }) => scene.stepS ?? stepS));
  const [stepS] = durationsS;
  if (stepS !== undefined && durationsS.size === 1) return { links, stepS };
  const problem = `is missing, and the files give no one duration for their ${changing[0].steps.length} time steps.`;
  throw badSetting(['scene', 'stepS'], problem, 'Give it in seconds, or hold one step with scene.step.');
}

async function loadLink(
  choice: Choice,
  scene: TracedSettings,
  files: SceneFiles,
  rigHz: number,
): Promise<{ steps: Steps; stepS?: number }> {
  const { carrierHz, step } = scene;
  let [all, stepS]: [Steps, number?] = [[]];
  for (const path of choice.paths) {
    const trace = await placed(choice.fileKey, () =>
      files.once([path, carrierHz], () =>
        readTrace(path, { load: (each) => files.load(each).then(asBuffer), carrierHz }),
      ),
    );
    const steps = await placed(choice.fileKey, linkOf(trace, path, choice));
    const atRig = converter(trace, path, scene, rigHz);
    all = all.concat(steps.map((paths) => strongestFirst(paths).slice(0, scene.maxPaths).map(atRig)));
    stepS ??= trace.stepS;
  }
  // A link that never changes, such as the one to a surface, serves at every step.
  const isHeld = step !== undefined && all.length > 1;
  if (isHeld && step >= all.length) {
    throw badSetting(['scene', 'step'], `is ${step}.`, `The steps count from 0 to ${all.length - 1}.`);
  }
  const steps = isHeld ? [all[step]] : all;
  const count = steps.reduce((sum, { length }) => sum + length, 0);
  if (count === 0) {
    const cure = 'Choose a link and a step with paths: "beamrig inspect FILE" lists them.';
    throw badSetting(choice.linkKey, `is [${choice.link?.join(', ')}], which has no path.`, cure);
  }
  if (count > MAX_TRACED_PATHS) {
    const problem = `has ${count} paths in all its steps, and the limit is ${MAX_TRACED_PATHS}.`;
    throw badSetting(choice.linkKey, problem, 'Set scene.maxPaths, or hold one step with scene.step.');
  }
  return { steps, stepS };
}

function linkOf({ links }: Trace, path: string, { link, linkKey }: Choice): () => Steps {
  const found = link && links.find(({ transmitter, receiver }) => transmitter === link[0] && receiver === link[1]);
  if (found) return () => found.steps();
  const names = listNames(links.map(({ transmitter, receiver }) => `[${transmitter}, ${receiver}]`));
  const problem = link ? `is [${link.join(', ')}], which ${path} lacks.` : 'is missing.';
  throw badSetting(linkKey, problem, `Give [transmitter, receiver]. The file has ${names || 'no link'}.`);
}

/** Refuses a file that lacks what the conversion needs, unless the rig gives it. */
function converter(trace: Trace, path: string, scene: TracedSettings, rigHz: number): (path: TracedPath) => TracedPath {
  const tracedHz = tracedCarrierHz(trace, path, scene, rigHz);
  const carrierPhase = scene.carrierPhase ?? trace.carrierPhase;
  if (!carrierPhase) {
    const problem = `is missing, and nothing says which tracer made ${path}.`;
    const cure = 'Set it to "included" if the phases hold exp(−j 2π · carrier · delay), and else to "missing".';
    throw badSetting(['scene', 'carrierPhase'], problem, cure);
  }
  const sourceDbm = trace.receivedPowers ? scene.transmitPowerDbm : 0;
  if (sourceDbm === undefined) {
    const problem = `is missing, and ${path} holds received powers.`;
    throw badSetting(['scene', 'transmitPowerDbm'], problem, "Give the traced transmitter's input power.");
  }
  const missingHz = carrierPhase === 'included' ? rigHz - tracedHz : rigHz;
  return ({ gainDb, phaseDeg, ...rest }) => ({
    ...rest,
    gainDb: gainDb - sourceDbm,
    phaseDeg: phaseDeg === undefined ? undefined : phaseDeg - 360 * ((missingHz * rest.delayS) % 1),
  });
}

function tracedCarrierHz(trace: Trace, path: string, scene: TracedSettings, rigHz: number): number {
  const tracedHz = trace.carrierHz ?? scene.carrierHz;
  if (tracedHz === undefined) {
    const cure = `${trace.carrierCure ? `${trace.carrierCure}, or give` : 'Give'} the carrier at which it was traced.`;
    throw badSetting(['scene', 'carrierHz'], `is missing, and ${path} does not give its carrier.`, cure);
  }
  const gigahertz = (hertz: number): string => `${Number((hertz / 1e9).toPrecision(6))} GHz`;
  const traced = `${path} was traced at ${gigahertz(tracedHz)}`;
  // Tracers keep the carrier in single precision.
  if (Math.abs((scene.carrierHz ?? tracedHz) / tracedHz - 1) > 1e-6) {
    throw badSetting(['scene', 'carrierHz'], `is ${scene.carrierHz}, but ${traced}.`, 'Leave it out.');
  }
  if (Math.abs(rigHz / tracedHz - 1) <= MAX_CARRIER_OFFSET) return tracedHz;
  const cure = `Bring them within ${100 * MAX_CARRIER_OFFSET}% of each other: change it, or trace again.`;
  throw badSetting(['carrierHz'], `is ${gigahertz(rigHz)}, but ${traced}.`, cure);
}
