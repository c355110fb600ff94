/** SVG as Preact's nodes, which the page shows and `plot` turns into text. Either way, users' text stays text. */
import { h, type ComponentChildren, type VNode } from 'preact';

export type Drawing = ComponentChildren;
export type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Point = readonly [x: number, y: number];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** A figure without its caption and legend. */
export interface Body {
  readonly drawing: Drawing;
  readonly heightPx: number;
  /** Where its axes start, for the caption and the legend to line up with. */
  readonly leftPx: number;
}

export const FONT_FAMILY = 'Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif';
export const FONT_PX = 12;
export const LINE_PX = 1.5;
export const MARGIN_PX = 6;

/** A tenth of a pixel is finer than print shows, and keeps files small. */
export const round = (px: number): number => Math.round(10 * px) / 10;

export function element(tag: string, attributes: Attributes, ...children: Drawing[]): VNode<object> {
  const entries = Object.entries(attributes).map(([name, value]) => [
    name,
    typeof value === 'number' ? round(value) : value,
  ]);
  return h(tag, Object.fromEntries(entries) as object, ...children);
}

/** Nothing, if there is nothing to draw. */
export function path(pieces: readonly string[], attributes: Attributes): Drawing {
  return pieces.length > 0 && element('path', { ...attributes, d: pieces.join('') });
}

export const moveTo = ([x, y]: Point): string => `M${round(x)} ${round(y)}`;

export function polyline(points: readonly Point[]): string {
  return `M${points.map(([x, y]) => `${round(x)} ${round(y)}`).join(' ')}`;
}

export const outline = ({ left, top, right, bottom }: Box): string =>
  `${moveTo([left, top])}H${round(right)}V${round(bottom)}H${round(left)}Z`;

/** XML has no way to hold a control character. */
export const legible = (words: string): string => words.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');

/** @param place the middle of the line's height */
export function text([x, y]: Point, words: string, attributes: Attributes = {}, ...more: Drawing[]): Drawing {
  return element('text', { x, y: y + 0.35 * FONT_PX, ...attributes }, legible(words), ...more);
}

/** Text that is turned anticlockwise about its anchor. */
export function turnedText(place: Point, words: string, degrees: number, attributes: Attributes): Drawing {
  return text(place, words, { ...attributes, transform: `rotate(${-degrees} ${place.map(round).join(' ')})` });
}

/** Enough for the widest of the fonts. */
export function textWidthPx(words: string): number {
  const narrow = words.match(/[ fijlrtI.,:;()[\]-]/g)?.length ?? 0;
  const wide = words.match(/[A-Zmw%=−#]/g)?.length ?? 0;
  return FONT_PX * (0.62 * words.length - 0.28 * narrow + 0.15 * wide);
}

/** Takes from the middle, since a label's value or unit comes last. */
export function shorten(words: string, widthPx: number): string {
  let short = words;
  for (let kept = Math.min(words.length >> 1, widthPx >> 3); kept > 0 && textWidthPx(short) > widthPx; kept--) {
    short = `${words.slice(0, kept)}…${words.slice(-kept)}`;
  }
  return short;
}

/** Breaks a text at spaces into lines that fit. */
export function wrap(words: string, widthPx: number): string[] {
  const lines: string[] = [];
  for (const word of words.split(' ').filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidthPx(longer) <= widthPx) lines[lines.length - 1] = longer;
    else lines.push(shorten(word, widthPx));
  }
  return lines;
}

/** Hides what lies outside a box. Unlike a clip path it needs no id, which figures on one page would share. */
export function clipped({ left, top, right, bottom }: Box, drawing: Drawing): Drawing {
  const [x, y, width, height] = [left, top, right - left, bottom - top].map(round);
  return element('svg', { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` }, drawing);
}
