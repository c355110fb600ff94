import type { Spec } from 'vega';
import type { Campaign, Log } from '../../db/log.js';

/** What to draw. Each kind of chart has a default for whatever is left out. */
export interface ChartOptions {
  readonly kind?: string;
  readonly metric?: string;
  /** The swept key along the x axis. */
  readonly x?: string;
  readonly estimators?: readonly string[];
  /** A run, by its id or else by its point and trial. */
  readonly run?: number;
  readonly point?: number;
  readonly trial?: number;
}

/** Where it is drawn. */
export interface Canvas {
  readonly widthPx: number;
  /** The colour of text and axes. */
  readonly ink: string;
  readonly background?: string;
}

export const PAPER: Canvas = { widthPx: 480, ink: '#1a1a1a', background: '#ffffff' };

export interface ChartKind {
  /** The options that it understands. */
  readonly options: readonly (keyof ChartOptions)[];
  readonly draw: (log: Log, campaign: Campaign, options: ChartOptions, canvas: Canvas) => Spec;
}
