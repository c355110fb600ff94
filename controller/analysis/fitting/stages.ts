/** The order in which a model is fitted: where to start, the bench as a whole, its elements, and its background. */
import { range } from '../../../core/arrays.js';
import { dividedBy, powerOf, times, type Complex } from '../../../core/complex.js';
import type { Warn } from '../../../core/errors.js';
import { listNames } from '../../../core/names.js';
import { phaseTurns, phasor, powerToDb } from '../../../core/portable-math.js';
import { mean } from '../../../core/statistics.js';
import { reflectionsOf, responseOf } from '../../../twin/response.js';
import type { BackgroundRow } from '../../../twin/scene/measured-link.js';
import { ambiguitiesOf, type Ambiguities } from './ambiguities.js';
import { meanOf } from './background.js';
import { fitElements, MAX_ELEMENTS_WITH_GAINS } from './elements.js';
import { costOf, descend, varianceOf } from './least-squares.js';
import { complexAt, polar, withValues, type Model, type ModelSpace } from './model.js';
import { Problem, stationsOf, type Evaluation, type Station } from './problem.js';
import type { Reading } from './readings.js';

export const STAGES = ['start', 'bench', 'elements', 'background'] as const;

/** Each stage but the last takes only the positions at which the pattern matters most, up to these counts. */
const START = { positions: 24, readings: 600 };
const BENCH = { positions: 200, readings: 20_000 };
const ELEMENTS = { positions: 16, readings: 2048 };

/** Both antennas are moved together, and apart, by each of these. */
const START_OFFSETS_DEG = { azimuth: [0, -4, 4, -8, 8, -12, 12], elevation: [0, -8, 8], apart: [0, -8, 8] };
const DESCENDED_STARTS = 3;
const MIN_PATTERNS_FOR_ELEMENTS = 24;
/** The surface's share of the background shows only in its shape over many positions. Chance gives it 1 / positions. */
const MIN_POSITIONS_FOR_STATES = 8;
const MIN_SHARE_OVER_CHANCE = 6;

export interface Training {
  readonly readings: readonly Reading[];
  readonly hasPhase: boolean;
  readonly warn: Warn;
  /** Awaited before each step. */
  readonly onStep: (stage: (typeof STAGES)[number]) => Promise<void>;
}

export interface FittedModel extends Ambiguities {
  readonly model: Model;
  /** Where it was fitted. */
  readonly background?: BackgroundRow[];
}

export async function fitModel(
  space: ModelSpace,
  { readings, hasPhase, warn, onStep }: Training,
): Promise<FittedModel> {
  const stations = stationsOf(readings);
  const variations = new Map(
    stations.map((station) => [station, variationOf(station.readings.map(({ value }) => value))]),
  );
  const telling = [...stations].sort((a, b) => (variations.get(b) ?? 0) - (variations.get(a) ?? 0));
  const problemOn = (some: readonly Station[]): Problem => new Problem(space, some, hasPhase);

  const ofBench = problemOn(firstOf(telling, BENCH));
  const stride = Math.ceil(ofBench.stations.length / (2 * START.positions));
  const start = await bestStart(
    problemOn(
      firstOf(
        telling.filter((_, i) => i % stride === 0),
        START,
      ),
    ),
    () => onStep('start'),
  );
  let at = await descend(ofBench, ofBench.evaluate(start), { steps: 15, onStep: () => onStep('bench') });
  const { ambiguous, undetermined } = ambiguitiesOf(ofBench, at);

  const ofElements = problemOn(firstOf(telling, ELEMENTS));
  if (canFitElements(ofElements, warn)) {
    const found = await fitElements(ofElements, ofElements.evaluate(at.model), () => onStep('elements'));
    const doubtful = found.doubtfulCodes.toSorted((a, b) => a - b).join(', ');
    if (doubtful) ambiguous.push([`stuck codes (elements ${doubtful})`, 'background']);
    if (found.unseen.length > 0) undetermined.push(`whether elements ${listNames(found.unseen.map(String))} are stuck`);
    const movesPoses = ofElements.stations.length > 1 && found.at.model.stuckElements.length > 0;
    at = await descend(ofBench, ofBench.evaluate(found.at.model), {
      steps: movesPoses ? 3 : 0,
      onStep: () => onStep('elements'),
    });
  }

  await onStep('background');
  if (!space.fits('background')) return { model: at.model, ambiguous, undetermined };
  const whole = problemOn(stations);
  at = whole.evaluate(at.model);
  const placed = space.statesFloat ? withSurfaceOutOfBackground(whole, at) : undefined;
  if (space.statesFloat) ambiguous.push(['states', 'gain', ...(placed ? [] : ['background'])]);
  if (placed) at = whole.evaluate(placed);
  const background = at.backgrounds.map(({ field, turns }, s): BackgroundRow => {
    const { gainDb, phaseDeg } = polar(times(field, phasor(turns)));
    return [stations[s].position.azimuthDeg, stations[s].position.elevationDeg, gainDb, phaseDeg, 360 * turns];
  });
  return { model: at.model, background, ambiguous, undetermined };
}

/** The sum of the squared distances from the mean. */
function variationOf(values: readonly Complex[]): number {
  const centre = meanOf(values);
  return values.reduce((total, { re, im }) => total + powerOf({ re: re - centre.re, im: im - centre.im }), 0);
}

function firstOf(stations: readonly Station[], most: typeof START): Station[] {
  let readings = 0;
  return stations
    .slice(0, most.positions)
    .filter((station, i) => (readings += station.readings.length) <= most.readings || i === 0);
}

function canFitElements({ space, patterns }: Problem, warn: Warn): boolean {
  if (!space.fits('stuckElements') && !space.fits('elementGains')) return false;
  if (patterns.length < MIN_PATTERNS_FOR_ELEMENTS) {
    const cure = "Measure about one for every two elements, with pattern-cut's randomPatterns.";
    warn(
      'ELEMENTS_NOT_FITTED',
      `${patterns.length} patterns are too few to find stuck elements or element gains. ${cure}`,
    );
    return false;
  }
  if (space.fits('elementGains') && space.elements > MAX_ELEMENTS_WITH_GAINS) {
    warn('ELEMENTS_NOT_FITTED', `Element gains are fitted for at most ${MAX_ELEMENTS_WITH_GAINS} elements.`);
  }
  return true;
}

/** A beam is narrow, so the errors have many minima over the antennas' directions. */
async function bestStart(problem: Problem, onStep: () => Promise<void>): Promise<Model> {
  const { free, start } = problem.space;
  const tried = new Map<string, Evaluation>();
  const { azimuth, elevation, apart } = START_OFFSETS_DEG;
  for (const [across, up, half] of azimuth.flatMap((a) => elevation.flatMap((e) => apart.map((h) => [a, e, h])))) {
    await onStep();
    const offsets: Record<string, number | undefined> = {
      'source.azimuthDeg': across + half,
      'meter.azimuthDeg': across - half,
      'source.elevationDeg': up,
      'meter.elevationDeg': up,
    };
    const values = Object.fromEntries(free.map(({ name, start }) => [name, start + (offsets[name] ?? 0)]));
    const key = JSON.stringify(values);
    if (!tried.has(key)) tried.set(key, withMatchedGain(problem, withValues(start, values)));
  }
  const [nominal, ...others] = tried.values();
  const ranked = (all: Evaluation[]): Evaluation[] => {
    const variance = Math.min(...all.map((at) => varianceOf(problem, at)));
    return all.sort((a, b) => costOf(a, free, { variance }) - costOf(b, free, { variance }));
  };
  const descended: Evaluation[] = [];
  for (const at of [nominal, ...ranked(others).slice(0, DESCENDED_STARTS)]) {
    descended.push(await descend(problem, at, { steps: 6, onStep }));
  }
  return ranked(descended)[0].model;
}

/** With the gain at which the twin varies from pattern to pattern as much as the readings do. */
function withMatchedGain(problem: Problem, model: Model): Evaluation {
  const at = problem.evaluate(model);
  if (!problem.space.fits('gain')) return at;
  const measured = problem.stations.map(({ readings }) => readings.map(({ value }) => value));
  const ratio = mean(measured.map(variationOf)) / mean(at.fields.map(variationOf));
  if (!(ratio > 0 && ratio < Infinity)) return at;
  const fields = at.fields.flat();
  const turns = phaseTurns(meanOf(measured.flat().map((value, i) => times(value, conjugateOf(fields[i])))));
  const fitsPhase = problem.space.free.some(({ name }) => name === 'gain.phaseDeg');
  // A size shows only the half of the variation that lies along the field.
  const gainDb = model.values['gain.gainDb'] + powerToDb(problem.hasPhase ? ratio : 2 * ratio);
  const phaseDeg = model.values['gain.phaseDeg'] + (fitsPhase ? 360 * turns : 0);
  return problem.evaluate(withValues(model, { 'gain.gainDb': gainDb, 'gain.phaseDeg': phaseDeg }));
}

/**
 * Whatever all states have in common is a plain mirror, which the background has taken up. Given back to the states, it
 * leaves a background that is smaller and smoother between positions. The strongest state then gets the rig's value.
 */
function withSurfaceOutOfBackground({ space, stations, patterns }: Problem, at: Evaluation): Model | undefined {
  if (stations.length < MIN_POSITIONS_FOR_STATES) return undefined;
  const names = range(space.bench.surface.spec.states.length).map((code) => `states.${code}`);
  const valuesOf = (name: string, { re, im }: Complex): [string, number][] => [
    [`${name}.re`, re],
    [`${name}.im`, im],
  ];
  const mirror = withValues(at.model, Object.fromEntries(names.flatMap((name) => valuesOf(name, { re: 1, im: 0 }))));
  const [ones] = reflectionsOf(space.twin(mirror), [patterns[0]]);
  const [plates, fields] = [
    at.channels.map((channel) => responseOf(channel, ones)),
    at.backgrounds.map(({ field }) => field),
  ];
  const overlap = meanOf(fields.map((field, s) => times(field, conjugateOf(plates[s]))));
  const platePower = mean(plates.map(powerOf));
  if (!(powerOf(overlap) > (MIN_SHARE_OVER_CHANCE / stations.length) * platePower * mean(fields.map(powerOf))))
    return undefined;

  const { values } = at.model;
  const states = names
    .map((name) => complexAt(values, name))
    .map(({ re, im }) => ({ re: re + overlap.re / platePower, im: im + overlap.im / platePower }));
  const strongest = states.reduce((best, state, code) => (powerOf(state) > powerOf(states[best]) ? code : best), 0);
  const factor = dividedBy(complexAt(space.start.values, names[strongest]), states[strongest]);
  const couplings = ['coupling.row', 'coupling.column'];
  // A coupling that is held would no longer match states of another scale.
  const rescales = couplings.every((name) => space.free.some((parameter) => parameter.name === `${name}.re`));
  const scale = rescales ? factor : { re: 1, im: 0 };
  return withValues(at.model, {
    ...Object.fromEntries(names.flatMap((name, code) => valuesOf(name, times(states[code], scale)))),
    ...Object.fromEntries(couplings.flatMap((name) => valuesOf(name, dividedBy(complexAt(values, name), scale)))),
    'gain.gainDb': values['gain.gainDb'] - powerToDb(powerOf(scale)),
  });
}

function conjugateOf({ re, im }: Complex): Complex {
  return { re, im: -im };
}
