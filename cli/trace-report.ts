/** What `inspect` says of a ray tracer's file. */
import { z } from 'zod';
import { badSetting, validate } from '../core/validation.js';
import { strongestFirst, type Trace, type TracedLink, type TracedPath } from '../formats/traces/trace.js';
import { tracedLinkSchema } from '../twin/scene/traced-settings.js';
import { formatTable } from './output.js';

const MAX_LINKS_LISTED = 1000;
const MAX_ROWS_PRINTED = 20;

export const traceSettings = z.strictObject({
  link: tracedLinkSchema.optional().describe('The `[transmitter, receiver]` whose paths to list; by default the first'),
  step: z.int().min(0).default(0).describe('The time step to list, counted from 0'),
});

export interface Report {
  readonly value: object;
  readonly text: () => string;
}

export function reportTrace(trace: Trace, set: object): Report {
  const { link, step } = validate(traceSettings, set);
  const { format, carrierHz, stepS, receivedPowers = false, links: all } = trace;
  const chosen = link ? all.find((each) => each.transmitter === link[0] && each.receiver === link[1]) : all.at(0);
  if (link && !chosen) throw badSetting(['link'], 'is not in the file.', 'Leave it out, to see the links.');
  const steps = chosen?.steps() ?? [[]];
  if (step >= steps.length) throw badSetting(['step'], `is ${step}.`, `The steps count from 0 to ${steps.length - 1}.`);

  const links = (link && chosen ? [chosen] : all.slice(0, MAX_LINKS_LISTED)).map((each) => summarize(each, step));
  const paths = strongestFirst(steps[step]);
  const unit = receivedPowers ? 'Dbm' : 'Db';
  const text = (): string =>
    [
      `${format}, ${carrierHz ? `traced at ${Number((carrierHz / 1e9).toPrecision(6))} GHz` : 'with no carrier given'}` +
        (stepS && steps.length > 1 ? `, ${stepS} s a step` : ''),
      formatTable(
        ['link', 'steps', 'paths', `strongest${unit}`],
        links
          .slice(0, MAX_ROWS_PRINTED)
          .map((each) => [`[${each.link.join(', ')}]`, each.steps, each.paths, each.strongest?.gainDb ?? '']),
      ) + (link ? '' : more(all.length, "links. Choose one with --set 'link=[TRANSMITTER, RECEIVER]'")),
      `Paths of [${links.at(0)?.link.join(', ') ?? ''}] at step ${step}, strongest first, with angles in degrees:`,
      formatTable(
        [(receivedPowers ? 'power' : 'gain') + unit, 'phase', 'delayNs', 'departure θ', 'φ', 'arrival θ', 'φ'],
        paths.slice(0, MAX_ROWS_PRINTED).map(rowOf),
        (value) => value.toFixed(3),
      ) + more(paths.length, 'paths. --json lists them all'),
    ].join('\n\n');
  return { value: { format, carrierHz, stepS, receivedPowers, linkCount: all.length, links, step, paths }, text };
}

function summarize(
  link: TracedLink,
  step: number,
): { link: number[]; steps: number; paths: number; strongest?: TracedPath } {
  const steps = link.steps();
  const paths = strongestFirst(steps.at(step) ?? []);
  return { link: [link.transmitter, link.receiver], steps: steps.length, paths: paths.length, strongest: paths.at(0) };
}

function rowOf({ gainDb, phaseDeg, delayS, departure, arrival }: TracedPath): (number | string)[] {
  return [gainDb, phaseDeg ?? '', 1e9 * delayS, departure.thetaDeg, departure.phiDeg, arrival.thetaDeg, arrival.phiDeg];
}

function more(count: number, what: string): string {
  return count > MAX_ROWS_PRINTED ? `\nand ${count - MAX_ROWS_PRINTED} more ${what}.` : '';
}
