/** Gives each series its colour, marker and line, so that a figure reads in grey and to the colour-blind too. */
import { groups as groupsBy } from 'd3-array';
import { interpolateTurbo } from 'd3-scale-chromatic';
import { theoryOf } from '../../db/summary-tables.js';
import type { GridMarks, LineFigure, Series } from './figure.js';
import { LINE_PX, moveTo, path, type Drawing, type Point } from './svg.js';

export interface Appearance {
  readonly colour: string;
  /** A path from the point that it marks. */
  readonly marker?: string;
  readonly hollow?: boolean;
  /** Empty for a solid line, and undefined for no line. */
  readonly dash?: string;
}

export interface LegendEntry extends Appearance {
  readonly label: string;
}

/** Okabe and Ito's colours, without black and yellow, which vanish on one background or the other; then Tol's. */
const COLOURS = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#cc79a7',
  '#e69f00',
  '#56b4e9',
  '#aa4499',
  '#999933',
  '#cc3311',
  '#44aa99',
  '#7755cc',
  '#996633',
  '#ee3377',
  '#117733',
  '#6699cc',
  '#aa4455',
];
const NEUTRAL = '#777';

const MARKERS = [
  'm-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  'm-2.7-2.7h5.4v5.4h-5.4z',
  'm0-3.7l3.4 6h-6.8z',
  'm0-3.7l3.7 3.7-3.7 3.7-3.7-3.7z',
  'm0 3.7l3.4-6h-6.8z',
  'm-3.7 0l6 3.4v-6.8z',
  'm3.7 0l-6 3.4v-6.8z',
  'm-1.2-3.6h2.4v2.4h2.4v2.4h-2.4v2.4h-2.4v-2.4h-2.4v-2.4h2.4z',
];
const DOT = 'h.1';
const RING = 'm-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0';
const THEORY_DASHES = ['6 3', '7 2 2 2', '2 2', '10 3', '7 2 2 2 2 2', '3 5'];
const GROUP_DASHES = ['', '1.5 2', '4 2 1.5 2'];
/** Values that differ by less of their size are drawn as one. */
const SAME_SHARE = 1e-3;

export const RULE: Appearance = { colour: NEUTRAL, dash: '4 3' };

/** On a heat map, in a colour that its scale lacks. */
export const MARKS: Readonly<Record<GridMarks['style'], Appearance>> = {
  targets: { colour: '#ee3377', marker: RING, hollow: true },
  markers: { colour: '#ee3377', marker: 'm-2-2l4 4m0-4l-4 4' },
};

const cycle = <Item>(items: readonly Item[], index: number): Item => items[index % items.length];
/** Past the named colours, each of many still gets its own. */
const colourOf = (index: number, count: number): string =>
  count <= COLOURS.length ? COLOURS[index] : interpolateTurbo(0.05 + (0.9 * index) / (count - 1));
const distinct = (names: readonly string[]): string[] => [...new Set(names)];
const subjectOf = (name: string): string => theoryOf(name) ?? name;
const isTheory = (name: string): boolean => theoryOf(name) !== undefined;

/** Whether each theory is one line for all the groups of one campaign, as where it ignores the key that splits them. */
function isOneTheory(series: readonly Series[]): boolean {
  const theories = series.filter(({ name }) => isTheory(name));
  const values = theories.flatMap(({ name, data }) => data.map(({ x, y }) => ({ at: `${name} ${x}`, y })));
  const places = groupsBy(values, ({ at }) => at).map(([, own]) => own);
  return (
    theories.every(({ campaign }) => campaign === theories[0].campaign) &&
    places.some(({ length }) => length > 1) &&
    places.every((own) => own.every(({ y }) => Math.abs(y - own[0].y) <= SAME_SHARE * Math.abs(y)))
  );
}

/** Such as `ls (theory), SNR = 0 dB`. */
export function labelOf({ name, group }: Pick<Series, 'name' | 'group'>): string {
  const subject = isTheory(name) ? `${subjectOf(name)} (theory)` : name.replace(/^measured:/, '');
  return [name === 'measured' && group !== '' ? '' : subject, group].filter(Boolean).join(', ');
}

/**
 * Colour tells names apart, and markers tell groups apart. Where there is only one of either, both tell the other.
 * Theory is dashed: in the colour of its estimator if that is shown, and otherwise grey, as a bound.
 */
export class Appearances {
  private readonly names: string[];
  private readonly groups: string[];
  /** The names that have a colour: the measured ones, or the theories if there is nothing else. */
  private readonly leads: string[];
  private readonly bounds: string[];
  private readonly palette: string[];
  /** Whether colours tell names apart and markers groups, or else colours and markers both tell groups apart. */
  private readonly crossed: boolean;
  /** Where colour does not tell one group's theory from another's, dashes do, for as long as they last. */
  private readonly dashesByGroup: boolean;

  constructor(private readonly figure: LineFigure) {
    const series = figure.series.filter(({ style }) => style !== 'targets');
    this.names = distinct(series.map(({ name }) => name));
    this.groups = distinct([...(figure.groups ?? []), ...series.map(({ group }) => group)]);
    const measured = this.names.filter((name) => !isTheory(name));
    this.leads = measured.length > 0 ? measured : this.names;
    const subjects = this.leads.map(subjectOf);
    this.bounds = this.names.filter((name) => !subjects.includes(subjectOf(name)));
    const everyone = distinct([...(figure.order ?? []), ...subjects]);
    this.palette = everyone.length <= COLOURS.length ? everyone : subjects;
    this.crossed = this.groups.length > 1 && (this.leads.length > 1 || figure.colouredByName === true);
    this.dashesByGroup = this.crossed && this.groups.length <= THEORY_DASHES.length && !isOneTheory(series);
  }

  of({ name, group, style, marked }: Omit<Series, 'data'>): Appearance {
    if (style === 'targets') return { colour: NEUTRAL, marker: RING, hollow: true };
    const { groups, leads, bounds, crossed, palette } = this;
    const [nameIndex, groupIndex] = [palette.indexOf(subjectOf(name)), groups.indexOf(group)];
    const byGroup = groups.length > 1 && !crossed;
    const bound = bounds.indexOf(name);
    const own = byGroup ? colourOf(groupIndex, groups.length) : colourOf(nameIndex, palette.length);
    const colour = bound >= 0 && !byGroup ? NEUTRAL : own;
    if (!leads.includes(name)) {
      const kind = bound + Number(this.hasOwnTheory);
      return { colour, dash: cycle(THEORY_DASHES, this.dashesByGroup ? kind * groups.length + groupIndex : kind) };
    }
    if (style === 'dots') return { colour, marker: DOT };
    const dash = crossed && groups.length <= GROUP_DASHES.length ? GROUP_DASHES[groupIndex] : '';
    return {
      colour,
      marker: marked?.length === 0 ? undefined : cycle(MARKERS, groups.length > 1 ? groupIndex : nameIndex),
      hollow: crossed && (groupIndex + Math.floor(groupIndex / MARKERS.length)) % 2 === 1,
      dash: style === 'markers' || this.figure.x.scale === 'category' ? undefined : dash,
    };
  }

  /** Where names and groups cross, each has an entry of its own, in place of one for every pair. */
  legend(): LegendEntry[] {
    const { series, rules } = this.figure;
    const { leads, bounds, crossed } = this;
    const leading = series.filter(({ name }) => leads.includes(name));
    const entries: LegendEntry[] = crossed
      ? [
          ...leading.map((one) => ({ colour: this.of(one).colour, dash: '', label: labelOf({ ...one, group: '' }) })),
          ...leading.map((one) => ({ ...this.of(one), colour: NEUTRAL, label: one.group })),
        ]
      : leading.map((one) => ({ ...this.of(one), label: labelOf(one) }));
    for (const one of series.filter(({ name }) => !leads.includes(name))) {
      const name = one.style === 'targets' || bounds.includes(one.name) ? one.name : 'theory';
      entries.push({
        ...this.of(one),
        colour: NEUTRAL,
        label: labelOf({ name, group: this.dashesByGroup ? one.group : '' }),
      });
    }
    if (rules?.at.length) entries.push({ ...RULE, label: rules.label });
    const unique = [...new Map(entries.map((entry) => [entry.label, entry])).values()];
    return unique.length === 1 && unique[0].label === 'measured' ? [] : unique;
  }

  private get hasOwnTheory(): boolean {
    return this.names.length > this.leads.length + this.bounds.length;
  }
}

export function drawLine(pieces: readonly string[], { colour, dash }: Appearance, role?: string): Drawing {
  const pen = { fill: 'none', stroke: colour, 'stroke-width': LINE_PX, 'stroke-dasharray': dash || undefined };
  return dash !== undefined && path(pieces, { class: role, ...pen });
}

export function drawMarkers(places: readonly Point[], { colour, marker, hollow }: Appearance, paper: string): Drawing {
  if (marker === undefined) return undefined;
  const pieces = places.map((place) => moveTo(place) + marker);
  const fill = marker === RING ? 'none' : hollow ? paper : colour;
  const dots = marker === DOT ? { 'stroke-width': 3, 'stroke-linecap': 'round', opacity: 0.7 } : {};
  return path(pieces, { class: 'markers', fill, stroke: colour, ...dots });
}
