/** Gives each series its colour, marker and line, so that a chart reads in grey and to the colour-blind too. */
import { theoryOf } from '../../db/summary-tables.js';

export interface Datum {
  readonly x: number | string;
  readonly y: number;
  /** Infinite where there is an interval with no bound on that side. */
  readonly low?: number;
  readonly high?: number;
}

export interface Series {
  readonly estimator: string;
  /** The swept values that set it apart from the estimator's other series, if any. */
  readonly group: string;
  readonly data: readonly Datum[];
}

export interface Look {
  /** Series that look the same share a label, and so an entry in the legend. */
  readonly label: string;
  readonly colour: string;
  /** An SVG path in a square from −1 to 1, or empty for none. */
  readonly marker: string;
  readonly dash: readonly number[];
}

/** Okabe and Ito's colours, without black and yellow, which vanish on one background or the other. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9'];
export const NEUTRAL = '#808080';

const MARKERS = [
  'M-1,0A1,1 0 1 0 1,0A1,1 0 1 0 -1,0Z',
  'M-.85,-.85H.85V.85H-.85Z',
  'M0,-1.15L1.1,.85H-1.1Z',
  'M0,-1.2L1.2,0L0,1.2L-1.2,0Z',
  'M0,1.15L1.1,-.85H-1.1Z',
  'M-1.15,0L.85,1.1V-1.1Z',
  'M1.15,0L-.85,1.1V-1.1Z',
];
const DASHES = [
  [5, 3],
  [1.5, 2.5],
  [7, 2, 1.5, 2],
];

const cycle = <Item>(items: readonly Item[], index: number): Item => items[index % items.length];
const distinct = (names: readonly string[]): string[] => [...new Set(names)];

/**
 * Colour tells estimators apart and markers tell groups apart. Where there is only one of either, both tell the other.
 * Theory is dashed, in the colour of its estimator if that is shown.
 *
 * @param order the campaign's estimators, so that each keeps its colour from chart to chart
 */
export function looksOf(series: readonly Series[], order: readonly string[]): Look[] {
  const labels = distinct(series.map(({ estimator }) => estimator));
  const measured = labels.filter((label) => theoryOf(label) === undefined);
  const looseTheories = labels.filter((label) => !measured.includes(theoryOf(label) ?? label));
  const everyone = distinct([...order, ...measured]);
  const palette = everyone.length <= COLOURS.length ? everyone : measured;
  const groups = distinct(series.map(({ group }) => group));
  const colourByGroup = groups.length > 1 && measured.length <= 1;

  return series.map(({ estimator, group }) => {
    const theory = theoryOf(estimator);
    const [estimatorIndex, groupIndex] = [palette.indexOf(theory ?? estimator), groups.indexOf(group)];
    const loose = looseTheories.indexOf(estimator);
    const colour = loose >= 0 ? NEUTRAL : cycle(COLOURS, colourByGroup ? groupIndex : estimatorIndex);
    const label = [estimator, group].filter(Boolean).join(', ');
    if (theory === undefined) {
      return { label, colour, marker: cycle(MARKERS, groups.length > 1 ? groupIndex : estimatorIndex), dash: [] };
    }
    const ownColour = colourByGroup && loose < 0;
    return { label: ownColour ? label : estimator, colour, marker: '', dash: cycle(DASHES, Math.max(0, loose)) };
  });
}

/** At most `most` of the data: the ends, and the lowest and highest of each stretch, so that no peak or null is lost. */
export function thin(data: readonly Datum[], most: number): readonly Datum[] {
  if (data.length <= most) return data;
  const stretch = Math.ceil(data.length / (most / 2 - 1));
  const kept = new Set([0, data.length - 1]);
  for (let start = 0; start < data.length; start += stretch) {
    const heights = data.slice(start, start + stretch).map(({ y }) => y);
    kept.add(start + heights.indexOf(Math.min(...heights))).add(start + heights.indexOf(Math.max(...heights)));
  }
  return data.filter((_, i) => kept.has(i));
}
