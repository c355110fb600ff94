import { parse, View } from 'vega';
import { InputError } from '../../core/errors.js';
import { Log, type CampaignReference } from '../../db/log.js';
import { chartKinds } from './catalog.js';
import { PAPER, type Canvas, type ChartOptions } from './chart.js';
import { measureTextAsHelvetica } from './text.js';

measureTextAsHelvetica();

/** Draws one chart of a campaign in a log, as SVG. */
export async function plotCampaign(
  path: string,
  reference: CampaignReference = 'latest',
  { kind = 'curve', ...options }: ChartOptions = {},
  canvas: Canvas = PAPER,
): Promise<string> {
  const chart = await chartKinds.load(kind);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || chart.options.some((known) => known === name)) continue;
    const problem = `A ${kind} chart has no use for "${name}".`;
    throw new InputError({ code: 'BAD_CHART_OPTION', problem, cure: 'Leave it out, or choose another --kind.' });
  }
  const spec = Log.read(path, (log) => chart.draw(log, log.campaign(reference), options, canvas));
  const view = new View(parse(spec), { renderer: 'none' });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
