/**
 * Stuck elements and element gains. Suspects are named greedily, too many at first. The gains are then freed under a
 * ridge prior, and only the suspects that no plausible gain explains are kept.
 */
import { range } from '../../../core/arrays.js';
import { descend, Linearised, varianceOf, type Remainder } from './least-squares.js';
import { changesChannel, type StuckElement } from './model.js';
import { dot, type Evaluation, type Problem } from './problem.js';

/** The drop in χ² that makes an element stuck: 2 ln of the odds against any one being so, taken as 650 to 1. */
const STUCK_EVIDENCE = 13;
/** An element that would give this much on average is found five times in six. */
const SURE_EVIDENCE = 22;
/** With less than this against another code, a stuck element's code is in doubt. */
const CODE_EVIDENCE = 9;
const FIRST_SUSPECTS = 8;
const MIN_POSITIONS_FOR_POSES = 5;
const MAX_STUCK = 64;
/** The likeliest are tried at each step. Their order is only rough, so more are tried before the search ends. */
const TRIED_ELEMENTS = { usual: 3, last: 16 };
const MAX_TRIED_CODES = 8;
/** How much of the errors' power the gains may explain, over what the noise does. The likeliest is taken. */
const GAIN_SHARES = [1e-6, 0.5, 4, 30, 250, 2000];

export const MAX_ELEMENTS_WITH_GAINS = 512;

export interface ElementFit {
  readonly at: Evaluation;
  /** Stuck elements that another code would explain as well. */
  readonly doubtfulCodes: readonly number[];
  /** Elements that change the readings so little that they could be stuck unnoticed. */
  readonly unseen: readonly number[];
}

type Judge = (errors: Float64Array) => Remainder;

export async function fitElements(
  problem: Problem,
  start: Evaluation,
  onStep: () => Promise<void>,
): Promise<ElementFit> {
  const { space } = problem;
  const [findsStuck, withGains] = [
    space.fits('stuckElements'),
    space.fits('elementGains') && space.elements <= MAX_ELEMENTS_WITH_GAINS,
  ];
  // At one position a wrong pose and stuck elements hide each other. Several positions have settled the poses.
  const parameters = space.free.filter(
    (parameter) => problem.stations.length < MIN_POSITIONS_FOR_POSES || !changesChannel(parameter),
  );
  let at = start;
  while (findsStuck && at.model.stuckElements.length < Math.min(MAX_STUCK, space.elements - 1)) {
    const { remainder } = new Linearised(problem, at, parameters, false).solver({ variance: varianceOf(problem, at) });
    const best = bestOf(problem, at, additions(problem, at, remainder), remainder);
    if (!best || (best.evidence < STUCK_EVIDENCE && at.model.stuckElements.length >= FIRST_SUSPECTS)) break;
    at = await descend(problem, best.at, { steps: 3, parameters, onStep });
  }
  let doubtfulCodes: number[] = [];
  for (let round = 0; round < 2; round++) {
    await onStep();
    const { gains, remainder } = likeliestGains(problem, at, withGains);
    if (findsStuck) {
      at = await revised(problem, at, remainder, onStep);
      doubtfulCodes = inDoubt(problem, at, remainder);
    }
    if (withGains && gains === undefined)
      at = problem.evaluate({ ...at.model, logGains: space.start.logGains }, at.channels);
    at = await descend(problem, at, { steps: gains === undefined ? 8 : 2, parameters, gains, onStep });
  }
  return { at, doubtfulCodes, unseen: findsStuck ? unseenElements(problem, at) : [] };
}

/** The weight of the gains' prior with the greatest marginal likelihood. It is undefined if the elements seem alike. */
function likeliestGains(problem: Problem, at: Evaluation, withGains: boolean): { gains?: number; remainder: Judge } {
  const linear = new Linearised(problem, at, problem.space.free, withGains);
  const variance = varianceOf(problem, at);
  if (!withGains) return linear.solver({ variance });
  const energy = linear.gainEnergy / problem.rows;
  let best: { gains?: number; remainder: Judge; cost: number } | undefined;
  for (const share of GAIN_SHARES) {
    const { remainder, logDeterminant } = linear.solver({ variance: variance / (1 + share), gains: energy / share });
    const cost = problem.freedom * Math.log(remainder(at.errors).cost) + logDeterminant;
    if (best && cost > best.cost + STUCK_EVIDENCE) break;
    if (!best || cost < best.cost) best = { gains: best && energy / share, remainder, cost };
  }
  return best ?? linear.solver({ variance });
}

/** Adds, frees or recodes one element at a time, for as long as the evidence asks for it. */
async function revised(
  problem: Problem,
  start: Evaluation,
  judge: Judge,
  onStep: () => Promise<void>,
): Promise<Evaluation> {
  let at = start;
  for (let changes = 0; changes < MAX_STUCK; changes++) {
    await onStep();
    const { stuckElements } = at.model;
    const options = [
      { lists: additions(problem, at, judge), needed: STUCK_EVIDENCE },
      {
        lists: stuckElements.map((freed) => stuckElements.filter((other) => other !== freed)),
        needed: -STUCK_EVIDENCE,
      },
      { lists: stuckElements.flatMap((stuck) => recodings(problem, stuckElements, stuck)), needed: 0 },
    ];
    const [best] = options
      .flatMap(({ lists, needed }) => {
        const found = bestOf(problem, at, lists, judge);
        return found && found.evidence > needed ? [{ at: found.at, margin: found.evidence - needed }] : [];
      })
      .sort((a, b) => b.margin - a.margin);
    if (best) {
      at = best.at;
      continue;
    }
    const last = bestOf(problem, at, additions(problem, at, judge, TRIED_ELEMENTS.last), judge);
    if (!last || last.evidence <= STUCK_EVIDENCE) break;
    at = last.at;
  }
  return at;
}

/** Besides too few readings, a strong background does this: power then shows only what is in phase with it. */
function unseenElements(problem: Problem, at: Evaluation): number[] {
  const alike = problem.evaluate({ ...at.model, logGains: problem.space.start.logGains }, at.channels);
  const [slopes, variance] = [problem.gainSlopes(at), varianceOf(problem, alike) * problem.stations.length];
  return range(problem.space.elements)
    .filter((element) => !at.model.stuckElements.some((stuck) => stuck.element === element))
    .filter((element) => dot(slopes[2 * element], slopes[2 * element]) < SURE_EVIDENCE * variance);
}

function inDoubt(problem: Problem, at: Evaluation, judge: Judge): number[] {
  const { stuckElements } = at.model;
  const evidenceFor = (stuck: StuckElement): number =>
    -(bestOf(problem, at, recodings(problem, stuckElements, stuck), judge)?.evidence ?? -Infinity);
  return stuckElements.filter((stuck) => evidenceFor(stuck) < CODE_EVIDENCE).map(({ element }) => element);
}

/** A stuck element takes its own share out of the response, so the errors left run against that share. */
function additions(problem: Problem, at: Evaluation, judge: Judge, count = TRIED_ELEMENTS.usual): StuckElement[][] {
  const { stuckElements } = at.model;
  const [{ errors }, slopes] = [judge(at.errors), problem.gainSlopes(at)];
  const matches = range(problem.space.elements).map(
    (n) => dot(slopes[2 * n], errors) / Math.sqrt(dot(slopes[2 * n], slopes[2 * n])),
  );
  return range(matches.length)
    .filter((element) => matches[element] < 0 && !stuckElements.some((stuck) => stuck.element === element))
    .sort((a, b) => matches[a] - matches[b])
    .slice(0, count)
    .flatMap((element) => triedCodes(problem).map((code) => [...stuckElements, { element, code }]));
}

function recodings(problem: Problem, all: readonly StuckElement[], stuck: StuckElement): StuckElement[][] {
  return triedCodes(problem)
    .filter((code) => code !== stuck.code)
    .map((code) => all.map((other) => (other === stuck ? { ...stuck, code } : other)));
}

function triedCodes({ space }: Problem): number[] {
  const { length } = space.bench.surface.spec.states;
  return range(length).filter((code) => code % Math.ceil(length / MAX_TRIED_CODES) === 0);
}

/**
 * The list of stuck elements that leaves least, and its drop in χ². What the model itself gets wrong about a pattern
 * repeats at every position, so more positions do not count as more evidence.
 */
function bestOf(
  problem: Problem,
  at: Evaluation,
  lists: readonly StuckElement[][],
  judge: Judge,
): { at: Evaluation; evidence: number } | undefined {
  const before = judge(at.errors).cost;
  const independent = (problem.freedom - problem.space.free.length) / problem.stations.length;
  return lists
    .map((stuckElements) => {
      const tried = problem.evaluate({ ...at.model, stuckElements }, at.channels);
      return { at: tried, evidence: Math.max(1, independent) * Math.log(before / judge(tried.errors).cost) || 0 };
    })
    .sort((a, b) => b.evidence - a.evidence)
    .at(0);
}
