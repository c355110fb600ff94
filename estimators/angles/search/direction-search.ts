/** The general case: any array, over azimuth, elevation and range. */
import { complexArray, slices, stack, type ComplexMatrix } from '../../../core/arrays.js';
import { scale } from '../../../core/elementwise.js';
import type { Warn } from '../../../core/errors.js';
import { angleBetweenDeg } from '../../../core/antennas/geometry.js';
import type { Lattice, Smoothing } from '../../../core/antennas/smoothing.js';
import { trace, transpose } from '../../../core/linalg/matrix.js';
import { phasor, phaseTurns } from '../../../core/portable-math.js';
import type { ArrayModel } from '../arrays/array-model.js';
import { excess, freeCoordinates, isFixed, type Place, type Region } from '../arrays/region.js';
import { boundOfEstimate } from '../bound.js';
import type { Beam } from '../detection.js';
import type { Observation } from '../observation.js';
import type { Form } from '../quadratic-form.js';
import {
  degrees,
  ENDFIRE_BEAMWIDTHS,
  formatDirection,
  listAliases,
  warnOfCoarseGrid,
  warnOfEndfireAlias,
} from './ambiguities.js';
import { countPoints, gridOf, MAX_GRID_POINTS, type FormValues, type Grid } from './grid.js';
import {
  coarseGrid,
  coarseStepDeg,
  imagesOf,
  inRange,
  phaseStepsOf,
  SAME_PLACE_DEG,
  wavesWithSteps,
} from './images.js';
import { distinctPeaks, localMinima, minimumOf, mirrorImage, refinedPeaks, spectraOf } from './peaks.js';
import type { Peak } from './planar-peak.js';
import type { Located, Search } from './search.js';

/** With less than this share of the strongest beam's power, the best beam in range is not on the same source. */
const MIN_SHARE_IN_RANGE = 0.9;
/** An elevation is known if the horizon lies so many standard deviations from it. */
const DEVIATIONS_TO_HORIZON = 3;
const NARROW_RANGES = 'Narrow rangeDeg or elevationRangeDeg to where the sources can be.';

export class DirectionSearch implements Search {
  readonly lattice?: Lattice;

  /** @param scanned a subarray of `whole` where there is smoothing */
  constructor(
    private readonly whole: ArrayModel,
    private readonly scanned: ArrayModel,
    private readonly region: Region,
    private readonly stepDeg: number,
    readonly smoothing?: Smoothing,
  ) {
    this.lattice = region.inverseRange[1] === 0 ? scanned.uniform : undefined;
  }

  get grid(): Grid {
    return gridOf(this.scanned, this.region, this.stepDeg);
  }

  scan(form: Form, spectrumOf: 'form' | 'reciprocal', count: number): Located {
    const { grid, scanned, region } = this;
    const sign = spectrumOf === 'form' ? 1 : -1;
    const forms = grid.valuesOf(form);
    const values = forms.scan();
    const peaks = refinedPeaks(grid, localMinima(grid, values, -sign), forms, -sign);
    const places = distinctPeaks(scanned, peaks, count).map((place) => imagesOf(scanned, region, place)[0]);
    return { places, ...spectraOf(grid, values, sign) };
  }

  locate(phaseSteps: readonly (readonly number[])[]): Located {
    const { scanned, region } = this;
    const waves = phaseSteps.map((turns) => (scanned.uniform ? wavesWithSteps(scanned.uniform, turns) : []));
    return { places: waves.flatMap((aliases) => inRange(scanned, region, aliases).slice(0, 1)) };
  }

  steering(places: readonly Place[]): ComplexMatrix {
    const { elements } = this.whole;
    if (places.length === 0) return complexArray([elements, 0]);
    const referred = slices(this.whole.responses(places)).map((response) =>
      scale(response, phasor(-phaseTurns({ re: response.data[0], im: response.data[1] }), Math.sqrt(elements))),
    );
    return transpose(stack(referred));
  }

  strongestBeam(observation: Observation): Beam {
    const { whole, region } = this;
    const view = { ...whole.view, inverseRange: region.inverseRange };
    const inside = this.bestBeamIn(region, observation);
    const looksFurther =
      JSON.stringify(view) !== JSON.stringify(region) &&
      countPoints(whole, view, coarseStepDeg(whole)) <= MAX_GRID_POINTS;
    const anywhere = looksFurther ? this.bestBeamIn(view, observation) : inside;
    const share = inside.cost / anywhere.cost;
    const onEdge = freeCoordinates(region).some(
      (coordinate) => coordinate !== 'inverseRange' && excess(region, inside.place, coordinate) > -1e-9,
    );
    const contrast = -Math.min(inside.cost, anywhere.cost);
    if (share > (onEdge ? 1 - 1e-6 : MIN_SHARE_IN_RANGE)) return { contrast };
    const ranges = `rangeDeg=[${region.azimuthDeg.join(', ')}] and elevationRangeDeg=[${region.elevationDeg.join(', ')}]`;
    return { contrast, outOfRange: `near ${formatDirection(anywhere.place)}, beyond the edge of ${ranges}` };
  }

  warnOfAmbiguities({ places, spectrum, map }: Located, observation: Observation, warn: Warn): void {
    this.warnOfImages(places, warn);
    this.warnOfEndfire(places, warn);
    this.warnOfElevations(places, observation, warn);
    this.warnOfRanges(places, warn);
    if (spectrum ?? map) warnOfCoarseGrid(this.stepDeg, this.scanned.resolution.azimuthDeg, warn);
  }

  /** Its cost is minus its contrast. */
  private bestBeamIn(region: Region, { covariance, noiseCovariance }: Observation): Peak {
    const grid = coarseGrid(this.whole, region);
    const power = grid.valuesOf({ matrix: covariance });
    const ratio = noiseCovariance ? ratioOf(power, grid.valuesOf({ matrix: noiseCovariance })) : power;
    const meanRatio = trace(covariance) / (noiseCovariance ? trace(noiseCovariance) : this.whole.elements);
    // The grid may rank two sources of nearly one power the wrong way round.
    const { place, cost } = localMinima(grid, ratio.scan(), -1)
      .slice(0, 2)
      .map((start) => minimumOf(ratio, -1, start, this.whole, region))
      .reduce((best, peak) => (peak.cost < best.cost ? peak : best));
    return { place, cost: cost / meanRatio };
  }

  private warnOfImages(places: readonly Place[], warn: Warn): void {
    const [mirrored, aliased]: string[][] = [[], []];
    for (const place of places) {
      const images = imagesOf(this.scanned, this.region, place);
      const isNear = (to: Place | undefined, image: Place): boolean =>
        to !== undefined && angleBetweenDeg(to, image) < SAME_PLACE_DEG;
      const others = images.filter((image) => !isNear(place, image));
      const mirror = others.find((image) => isNear(mirrorImage(this.scanned, place), image));
      const lobes = others.filter((image) => image !== mirror);
      if (mirror) mirrored.push(listAliases([place, mirror].map(formatDirection)));
      if (lobes.length > 0) aliased.push(listAliases([place, ...lobes].map(formatDirection)));
    }
    const report = (code: string, cause: string, answers: readonly string[]): void => {
      if (answers.length > 0)
        warn(code, `${cause}, so these answers fit equally well: ${answers.join('; ')}. ${NARROW_RANGES}`);
    };
    report('MIRROR_AMBIGUITY', 'A flat array cannot tell its two sides apart', mirrored);
    report('GRATING_LOBES', 'The array has grating lobes', aliased);
  }

  private warnOfEndfire(places: readonly Place[], warn: Warn): void {
    const { whole, region } = this;
    if (!whole.uniform) return;
    const reach = (ENDFIRE_BEAMWIDTHS * whole.resolution.azimuthDeg * Math.PI) / 180;
    for (const place of places) {
      const beyondEdge = wavesWithSteps(whole.uniform, phaseStepsOf(whole.uniform, place), [1, 1 + reach]);
      const alias = inRange(whole, region, beyondEdge).find((image) => angleBetweenDeg(image, place) > 90);
      if (alias) warnOfEndfireAlias(formatDirection(place), formatDirection(alias), warn);
    }
  }

  /** A level array sees only the cosine of elevation, which hardly changes near the horizon. */
  private warnOfElevations(places: readonly Place[], observation: Observation, warn: Warn): void {
    const { whole, region } = this;
    if (Math.abs(whole.normal?.[1] ?? 0) < 0.999 || isFixed(region.elevationDeg) || places.length === 0) return;
    const bounds = boundOfEstimate(whole, places, freeCoordinates(region), observation);
    places.forEach((place, index) => {
      const deviationDeg = bounds?.[index].elevationDeg;
      if (
        !bounds ||
        (deviationDeg !== undefined && DEVIATIONS_TO_HORIZON * deviationDeg <= Math.abs(place.elevationDeg))
      )
        return;
      const bound = deviationDeg === undefined || deviationDeg > 90 ? '' : `, with a bound of ${degrees(deviationDeg)}`;
      warn(
        'ELEVATION_UNCERTAIN',
        `The elevation of the source at ${formatDirection(place)} is uncertain${bound}: a level array barely sees it near ` +
          'the horizon. The azimuth still holds. If the elevation is known, fix it with elevationRangeDeg.',
      );
    });
  }

  private warnOfRanges(places: readonly Place[], warn: Warn): void {
    const { inverseRange } = this.region;
    if (isFixed(inverseRange)) return;
    for (const place of places.filter((each) => inverseRange.includes(each.inverseRange))) {
      const end = `${Number((1 / place.inverseRange).toPrecision(6))} m`;
      warn(
        'RANGE_AT_LIMIT',
        `The source at ${formatDirection(place)} lies at or beyond ${end}, the end of distanceRangeM. Widen it.`,
      );
    }
  }
}

/** It is 0 where no noise is heard. */
function ratioOf(power: FormValues, noise: FormValues): FormValues {
  const divided = (powers: Float64Array, noises: Float64Array): Float64Array => {
    for (let i = 0; i < powers.length; i++) powers[i] = noises[i] > 0 ? powers[i] / noises[i] : 0;
    return powers;
  };
  return {
    at: (places) => divided(power.at(places), noise.at(places)),
    scan: () => divided(power.scan(), noise.scan()),
  };
}
