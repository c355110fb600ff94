/** A figure as plain data. `plot` and the dashboard's page draw it with the same code. */

export interface Axis {
  readonly title: string;
  readonly scale: 'linear' | 'log' | 'category';
  /** By default, round numbers. */
  readonly ticks?: readonly number[];
  /** By default, what holds the data. */
  readonly range?: readonly [number, number];
}

export interface Datum {
  readonly x: number | string;
  readonly y: number;
  /** The 95% interval. A side that has no bound is null. */
  readonly low?: number | null;
  readonly high?: number | null;
  /** The sweep point, and perhaps the one trial, that it comes from. */
  readonly point?: number;
  readonly trial?: number;
}

export interface Series {
  /** An estimator's label, or what else the series shows. It chooses the colour. */
  readonly name: string;
  /** The campaign and the swept values that set it apart from other series of its name, if any. */
  readonly group: string;
  /** The campaign that it comes from, and the sweep point if it has only one. */
  readonly campaign?: number;
  readonly point?: number;
  readonly data: readonly Datum[];
  /** Where its markers go, if not on its data. */
  readonly marked?: readonly Datum[];
  /** Unjoined: as markers, as a cloud of dots, or as rings that other series should hit. By default a line. */
  readonly style?: 'markers' | 'dots' | 'targets';
}

export interface Captioned {
  /** Above the figure: which cut, run or capture it shows. */
  readonly caption?: string;
  /** The same as values, for the columns of its CSV file. */
  readonly cut?: readonly (readonly [title: string, value: number | string])[];
  /** Below it: whatever it thins or leaves out. */
  readonly notes?: readonly string[];
}

export interface LineFigure extends Captioned {
  /** In a polar figure, x is an angle in degrees. */
  readonly form: 'lines' | 'polar';
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Names in the order in which they take colours, so that an estimator keeps its own from figure to figure. */
  readonly order?: readonly string[];
  /** The same for groups, with those that only other figures of the same cut have. */
  readonly groups?: readonly string[];
  /** Whether colours go by name even where this figure has only one. */
  readonly colouredByName?: boolean;
  /** Upright lines across the figure. */
  readonly rules?: { readonly label: string; readonly at: readonly number[] };
  /** Whether the two axes are to be of one length. */
  readonly square?: boolean;
}

export interface GridAxis {
  readonly title: string;
  readonly values: readonly (number | string)[];
}

/** Places on a grid whose values are evenly spaced numbers. */
export interface GridMarks {
  readonly label: string;
  /** Rings that the others should hit, or markers. */
  readonly style: 'targets' | 'markers';
  readonly at: readonly (readonly [x: number, y: number])[];
}

export interface GridFigure extends Captioned {
  readonly form: 'grid';
  readonly x: GridAxis;
  /** From the bottom up. */
  readonly y: GridAxis;
  readonly value: Axis;
  /** By y, then by x. */
  readonly cells: readonly (readonly (number | null)[])[];
  /** Where the cells come from: a campaign, and the sweep point of each. */
  readonly campaign?: number;
  readonly points?: readonly (readonly (number | null)[])[];
  /** For a device's elements: each cell is a square, and holds one of this many codes. */
  readonly codes?: number;
  readonly marks?: readonly GridMarks[];
}

export type Figure = LineFigure | GridFigure;

/** The runs behind a part of a figure. */
export interface Origin {
  readonly campaign: number;
  readonly point: number;
  readonly trial?: number;
  readonly estimator?: string;
}

export function originOf(series: Series, { point = series.point, trial }: Datum): Origin | undefined {
  const { campaign, name: estimator } = series;
  return campaign === undefined || point === undefined ? undefined : { campaign, point, trial, estimator };
}

/** Theory does not count. */
export const MAX_SERIES = 48;

/** Adds the notes that apply. */
export function withNotes<Noted extends Figure>(figure: Noted, ...notes: (string | false | undefined)[]): Noted {
  const all = [...(figure.notes ?? []), ...notes].filter((note) => typeof note === 'string');
  return all.length > 0 ? { ...figure, notes: all } : figure;
}

/** Where a figure is drawn. */
export interface Canvas {
  readonly widthPx: number;
  /** The colour of text and axes. */
  readonly ink: string;
  readonly paper: string;
  /** Whether each marker tells its values to the pointer. */
  readonly tooltips?: boolean;
  /** Whether every edge will be smoothed, as in a PDF, which leaves pale seams between cells that only touch. */
  readonly smoothed?: boolean;
  /** Where a click on a point leads. */
  readonly linkOf?: (origin: Origin) => string;
}

export const PAPER: Canvas = { widthPx: 480, ink: '#1a1a1a', paper: '#fff' };
