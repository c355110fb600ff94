/** Fits several paths: one at a time by SAGE (Algorithms 2 and 3), or all at once. */
import { complexArray, valueAt, type ComplexMatrix } from '../../core/arrays.js';
import { powerOf } from '../../core/complex.js';
import { dbToPower } from '../../core/portable-math.js';
import { Overlaps } from './jacobian.js';
import { MODEL_ERROR } from './pilot.js';
import { contributions, inNoisePowers, polish, refine, refineQuickly, type Fit, type Recording } from './refine.js';
import type { Search } from './search.js';
import type { ZcSageSettings } from './settings.js';
import { signatureAt, withoutPaths, type Component, type Signature } from './signature.js';
import type { Route } from './training.js';

/** Tolerances in noise powers: enough to choose between fits, and far inside the Cramér-Rao bound. */
const ROUGH = 0.3;
const FINE = 1e-3;

const MAX_CYCLES = 100;
const SPARE_PATHS = 3;

/** A path between the lines of the default grid explains up to this many times its nearest cell's energy. */
const GRID_LOSS = 2;

/** A candidate that shares this much of its energy with a path lies on that path's own peak. */
const SAME_PEAK = 0.4;

/** The paths sought on one route. */
export interface Family {
  readonly route: Route;
  readonly count: number | 'auto';
  readonly search: Search;
}

export interface MultipathFit extends Fit {
  readonly cycles: number;
}

type Rules = Pick<ZcSageSettings, 'refine' | 'orderRule' | 'maxPaths' | 'dynamicRangeDb'>;

/** @param known paths found before. Joint refinement moves them with the rest; SAGE only those of its families. */
export function fitPaths(
  recording: Recording,
  families: readonly Family[],
  known: readonly Component[],
  rules: Rules,
): MultipathFit {
  const fitter = new Fitter(recording, families, rules);
  const start = {
    components: known,
    rss: known.length > 0 ? withoutPaths(recording.samples, known).energy : recording.energy,
    converged: true,
  };
  return rules.refine === 'sage' ? fitter.bySage(start) : fitter.jointly(start);
}

/** Whether a path's six real unknowns earn their keep, by the residual without it and with it. */
export function isSignificant(recording: Recording, before: number, after: number, rule: Rules['orderRule']): boolean {
  const samples = recording.samples.data.length / 2;
  const penalty = rule === 'mdl' ? 3 * Math.log(2 * samples) : 6;
  return samples * Math.log(before / after) > penalty && before - after > MODEL_ERROR * recording.energy;
}

class Fitter {
  private cycles = 0;
  private hasSettled = true;
  private residual?: ComplexMatrix;

  constructor(
    private readonly recording: Recording,
    private readonly families: readonly Family[],
    private readonly rules: Rules,
  ) {}

  bySage(start: Fit): MultipathFit {
    const settle = (fit: Fit): Fit => this.cycle(fit, FINE, (...path) => this.sageStep(...path));
    const isCounting = this.families.some(({ count }) => count === 'auto');
    const grown = this.grow(start, ({ components }, seed) => {
      const added = refine(this.without(components), [seed], FINE);
      const larger = { ...added, components: [...components, ...added.components] };
      return isCounting ? settle(larger) : larger;
    });
    return this.finish(isCounting ? grown : settle(grown));
  }

  jointly(start: Fit): MultipathFit {
    let fit = this.relocate(this.grow(start, (smaller, seed) => this.withPath(smaller, seed)));
    for (const family of this.families) {
      const revised = family.count === 'auto' ? this.prune(fit, family) : this.exchangeWeakest(fit, family);
      if (revised !== fit) fit = this.relocate(revised);
    }
    return this.finish(polish(this.recording, fit, FINE));
  }

  private finish(fit: Fit): MultipathFit {
    return { ...fit, converged: fit.converged && this.hasSettled, cycles: this.cycles };
  }

  /** Adds the strongest remaining path of any family, until each has its count or runs out of significant paths. */
  private grow(fit: Fit, extend: (fit: Fit, seed: Signature) => Fit): Fit {
    const exhausted = new Set<Family>();
    for (;;) {
      const open = this.families.filter((family) => !exhausted.has(family) && this.hasRoom(fit, family));
      if (open.length === 0) return fit;
      const found = open.map((family) => ({ family, ...family.search(fit.components) }));
      const { family, point } = found.reduce((best, next) => (next.score > best.score ? next : best));
      const larger = extend(fit, signatureAt(this.recording.training, point));
      if (family.count !== 'auto' || this.isWorthAPath(fit, larger, family)) fit = larger;
      else exhausted.add(family);
    }
  }

  private hasRoom({ components }: Fit, { route, count }: Family): boolean {
    const found = components.filter(({ point }) => point.route === route).length;
    return found < (count === 'auto' ? this.rules.maxPaths : count);
  }

  /** Updates each path in turn, until a whole round removes less than `tolerance` noise powers. */
  private cycle(fit: Fit, tolerance: number, update: (fit: Fit, index: number, family: Family) => Fit): Fit {
    this.hasSettled = false;
    for (let round = 0; round < MAX_CYCLES && !this.hasSettled; round++) {
      const before = fit.rss;
      fit.components.forEach(({ point }, index) => {
        const family = this.families.find(({ route }) => route === point.route);
        if (family) fit = update(fit, index, family);
      });
      this.cycles++;
      this.hasSettled = before - fit.rss < inNoisePowers(this.recording, before, tolerance);
    }
    return fit;
  }

  /** The expectation and maximisation of eqs. (60) to (63), for one path. */
  private sageStep({ components }: Fit, index: number, family: Family): Fit {
    const alone = this.without(components.toSpliced(index, 1));
    const rival = this.rivalOf(components, index, family);
    const stayed = refine(alone, [components[index]], FINE);
    const moved = rival && refine(alone, [rival], FINE);
    const best = moved && moved.rss < stayed.rss ? moved : stayed;
    return { ...best, components: components.with(index, best.components[0]) };
  }

  /** Searches for each path anew, and keeps every move that lowers the residual. */
  private relocate(fit: Fit): Fit {
    return this.cycle(fit, 2 * ROUGH, (...path) => this.moveElsewhere(...path));
  }

  private moveElsewhere(fit: Fit, index: number, family: Family): Fit {
    const signatures: readonly Signature[] = fit.components;
    const rival = this.rivalOf(fit.components, index, family);
    return rival
      ? this.betterOf(fit, refineQuickly(this.recording, signatures.with(index, rival), ROUGH, fit.rss))
      : fit;
  }

  /** Searches for one path anew. Returns nothing where that leads back to it. */
  private rivalOf(components: readonly Component[], index: number, { search }: Family): Signature | undefined {
    const found = signatureAt(this.recording.training, search(components.toSpliced(index, 1)).point);
    const overlaps = new Overlaps([found, components[index]], this.recording.training.windowSamples).ofPaths();
    const [ofFound, shared, ofOwn] = [0, 1, 3].map((at) => valueAt(overlaps, at));
    return powerOf(shared) > SAME_PEAK * ofFound.re * ofOwn.re ? undefined : found;
  }

  /** False paths can hold the places of true ones. With room for both, the false ones fade and can be dropped. */
  private exchangeWeakest(fit: Fit, family: Family): Fit {
    let roomy = fit;
    for (let spare = 0; spare < SPARE_PATHS; spare++) {
      const { point, score } = family.search(roomy.components);
      if (!isSignificant(this.recording, roomy.rss + GRID_LOSS * score, roomy.rss, 'mdl')) break;
      roomy = this.relocate(this.withPath(roomy, signatureAt(this.recording.training, point)));
    }
    while (roomy.components.length > fit.components.length) roomy = this.withoutWeakest(roomy, family);
    return this.betterOf(fit, roomy);
  }

  private prune(fit: Fit, family: Family): Fit {
    if (fit.components.every(({ point }) => point.route !== family.route)) return fit;
    const smaller = this.withoutWeakest(fit, family);
    return this.isWorthAPath(smaller, fit, family) ? fit : this.prune(smaller, family);
  }

  private withPath({ components, rss }: Fit, seed: Signature): Fit {
    return refineQuickly(this.recording, [...components, seed], ROUGH, rss);
  }

  private withoutWeakest({ components }: Fit, { route }: Family): Fit {
    const shares = contributions(this.recording, components).map((share, i) =>
      components[i].point.route === route ? share : Infinity,
    );
    return refine(this.recording, components.toSpliced(shares.indexOf(Math.min(...shares)), 1), ROUGH);
  }

  private isWorthAPath(smaller: Fit, larger: Fit, { route }: Family): boolean {
    const { orderRule, dynamicRangeDb } = this.rules;
    if (!isSignificant(this.recording, smaller.rss, larger.rss, orderRule)) return false;
    if (route === 'direct' || dynamicRangeDb === undefined) return true;
    const shares = contributions(this.recording, smaller.components).filter(
      (_, i) => smaller.components[i].point.route === route,
    );
    return smaller.rss - larger.rss > dbToPower(-dynamicRangeDb) * Math.max(0, ...shares);
  }

  private betterOf(fit: Fit, rival: Fit): Fit {
    return rival.rss < fit.rss ? rival : fit;
  }

  /** Each call overwrites the last one's samples. */
  private without(components: readonly Component[]): Recording {
    const { training, samples } = this.recording;
    return { training, ...withoutPaths(samples, components, (this.residual ??= complexArray(samples.shape))) };
  }
}
