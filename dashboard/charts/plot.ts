import { validate } from '../../core/validation.js';
import { Log, type CampaignReference, type LogOptions } from '../../db/log.js';
import type { Figure } from '../figures/figure.js';
import { chartKinds } from './catalog.js';
import { chartSchema, subjectSchema, type ChartOptions } from './chart.js';
import { labelled } from './labels.js';
import { applyStyle, badOption } from './style.js';
import { withSharedKeys } from './sweep-axes.js';

type ChartArguments = [campaigns?: readonly CampaignReference[], options?: ChartOptions & LogOptions];
type PathFirst = [path: string, campaigns?: readonly CampaignReference[], options?: ChartOptions];

const isPathFirst = (given: ChartArguments | PathFirst): given is PathFirst => typeof given[0] === 'string';

/** One chart of one or more campaigns in a log, as plain data. */
export function chartOf(campaigns?: readonly CampaignReference[], options?: ChartOptions & LogOptions): Promise<Figure>;
/** @deprecated Use `chartOf(campaigns, { db, ...options })`. */
export function chartOf(
  path: string,
  campaigns?: readonly CampaignReference[],
  options?: ChartOptions,
): Promise<Figure>;
export async function chartOf(...given: ChartArguments | PathFirst): Promise<Figure> {
  const [references = ['latest'], { db, ...written } = {}]: ChartArguments = isPathFirst(given)
    ? [given[1], { ...given[2], db: given[0] }]
    : given;
  const { kind, ...options } = validate(chartSchema, written);
  const chart = await chartKinds.load(kind);
  const subjects = subjectSchema.keyof().options;
  const useless = subjects.find((name) => options[name] !== undefined && !chart.options.includes(name));
  if (useless)
    throw badOption(`A ${kind} chart has no use for "${useless}".`, 'Leave it out, or choose another --kind.');
  if (references.length > 1 && !chart.overlays) {
    throw badOption(`A ${kind} chart shows one campaign.`, 'Draw one for each.');
  }
  return Log.read({ db }, (log) => {
    const campaigns = new Map(references.map((reference) => log.campaign(reference)).map((one) => [one.id, one]));
    const sources = labelled(withSharedKeys([...campaigns.values()]), options.names);
    return applyStyle(chart.figureOf(log, sources, options), options);
  });
}
