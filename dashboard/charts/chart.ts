import { z } from 'zod';
import { STATISTICS, type Statistic } from '../../core/statistics.js';
import type { Campaign, Log } from '../../db/log.js';
import { numberIn } from '../../db/search.js';
import type { Figure } from '../figures/figure.js';

/** A list, or its items with commas between them, as a command line or a URL gives it. */
export const commaList = z.union([
  z.array(z.string()),
  z.string().transform((list) => list.split(',').map((item) => item.trim())),
]);
/** A list, or its only item. */
export const repeatable = z.union([z.array(z.string()), z.string().transform((item) => [item])]);
const numbers = z
  .union([z.array(z.number()), commaList.transform((items) => items.map(numberIn))])
  .refine((items) => items.every(Number.isFinite), 'must be numbers, as A,B');
const index = z.coerce.number().int().nonnegative();
const scale = z.enum(['linear', 'log', 'db']);
const span = z
  .union([z.array(z.number()), commaList.transform((ends) => ends.map(Number))])
  .refine((ends) => ends.length === 2 && ends[0] < ends[1] && ends.every(Number.isFinite), 'must be LOW,HIGH')
  .transform(([low, high]) => [low, high] as const);

/** What to draw. Each kind of chart understands some of these, and has a default for each. */
export const subjectSchema = z
  .strictObject({
    metric: z.string().describe("the metric (default: the campaign's first)"),
    statistic: z.enum(STATISTICS).describe(`how runs reduce: ${STATISTICS.join(', ')} (default: the metric's own)`),
    estimators: commaList.describe('only these estimators, as a,b'),
    x: z.string().describe('the swept key along x, or one for each campaign (default: the first number that varies)'),
    xOffsets: numbers.describe("what to add to each campaign's x, as 0,-90"),
    y: z.string().describe('the swept key up a heat map (default: the next that varies)'),
    where: repeatable.describe('only the points with these values, as key=a,b or key>a; may be repeated'),
    run: index.describe('a run by its id (default: the first at the last point)'),
    point: index.describe('a run by its point'),
    trial: index.describe('a run by its trial'),
    capture: index.describe('a capture by its id (default: the last of --run, or the newest)'),
    channel: index.describe("one of a capture's channels, from 0"),
    device: z.string().describe('the device whose state or readings are drawn (default: the first that has any)'),
  })
  .partial();

/** How to draw it, whatever its kind. */
export const styleSchema = z
  .strictObject({
    title: z.string().describe('a line above the figure'),
    xLabel: z.string().describe('the title of the x axis'),
    yLabel: z.string().describe("the title of the y axis, or of a heat map's colours"),
    xScale: scale.describe('linear, log, or db for 10 log₁₀ of the values'),
    yScale: scale.describe("the same for y, or for a heat map's colours"),
    xRange: span.describe('the ends of the x axis, as LOW,HIGH'),
    yRange: span.describe("the same for y, or for a heat map's colours"),
    names: commaList.describe('what to call the campaigns of an overlay, as a,b'),
  })
  .partial();

export const chartSchema = z.strictObject({
  kind: z.string().describe('the kind of chart').default('curve'),
  ...subjectSchema.shape,
  ...styleSchema.shape,
} satisfies Record<keyof ChartOptions, z.ZodType>);

export type Subject = z.output<typeof subjectSchema>;
export type Style = z.output<typeof styleSchema>;

/** The options of `beamrig plot`. */
export interface ChartOptions {
  readonly kind?: string;
  readonly metric?: string;
  readonly statistic?: Statistic;
  readonly estimators?: readonly string[];
  readonly x?: string;
  /** Added to x, one for each campaign. */
  readonly xOffsets?: readonly number[];
  readonly y?: string;
  /** Each as `key=a,b`, `key=low..high` or a comparison such as `key>a`. */
  readonly where?: readonly string[];
  readonly run?: number;
  readonly point?: number;
  readonly trial?: number;
  readonly capture?: number;
  readonly channel?: number;
  readonly device?: string;
  readonly title?: string;
  readonly xLabel?: string;
  readonly yLabel?: string;
  readonly xScale?: 'linear' | 'log' | 'db';
  readonly yScale?: 'linear' | 'log' | 'db';
  readonly xRange?: readonly [number, number];
  readonly yRange?: readonly [number, number];
  readonly names?: readonly string[];
}

/** A campaign in a chart. Its label is empty unless it shares the chart with others. */
export interface Source extends Campaign {
  readonly label: string;
  /** What a reader must know of how it is shown. */
  readonly remark?: string;
}

export interface ChartKind {
  readonly options: readonly (keyof Subject)[];
  /** Whether it can show several campaigns at once. */
  readonly overlays: boolean;
  readonly figureOf: (log: Log, sources: readonly Source[], subject: Subject) => Figure;
}
