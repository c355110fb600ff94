/**
 * Each element also hears what the others scatter, as a spherical wave. At distance d that is
 * c · (d₀ / d) · exp(−j 2π (d − d₀) / λ), where c is the coupling at the least distance d₀.
 */
import { distanceM, elementPositionsM, wavelengthM, type Geometry } from '../../core/antennas/geometry.js';
import { complexArray, tabulate, type ComplexMatrix, type ComplexVector } from '../../core/arrays.js';
import { dbToAmplitude, phasor } from '../../core/portable-math.js';
import { exactProduct } from '../../core/signal/exact-product.js';
import type { Impairments } from './impairments.js';

/** Above this, a line or a panel does without its whole matrix, which would take more than 16 MiB. */
const MAX_ELEMENTS_FOR_MATRIX = 1024;

/** From the elements' signals alone to those that they have together. */
export type Coupling = <Signals extends ComplexVector | ComplexMatrix>(signals: Signals) => Signals;

export function couplingOf(geometry: Geometry, impairments: Impairments, carrierHz: number): Coupling {
  const { couplingDb, couplingPhaseDeg } = impairments;
  if (couplingDb === undefined) return (signals) => signals;
  const positionsM = elementPositionsM(geometry);
  const elements = positionsM.length;
  const firstRows = (count: number): ComplexMatrix => {
    const distancesM = positionsM.slice(0, count).flatMap((a) => positionsM.map((b) => distanceM(a, b)));
    const leastM = distancesM.reduce((least, distance) => (distance > 0 ? Math.min(least, distance) : least), Infinity);
    return tabulate([count, elements], (at) => {
      if (distancesM[at] === 0) return { re: at % (elements + 1) === 0 ? 1 : 0, im: 0 };
      const turns = couplingPhaseDeg / 360 - (distancesM[at] - leastM) / wavelengthM(carrierHz);
      return phasor(turns, (dbToAmplitude(couplingDb) * leastM) / distancesM[at]);
    });
  };
  if (elements > MAX_ELEMENTS_FOR_MATRIX && (geometry.kind === 'line' || geometry.kind === 'planar')) {
    return gridCoupling(firstRows(1), geometry.kind === 'line' ? elements : geometry.columns);
  }
  const matrix = firstRows(elements);
  return (signals) => exactProduct(matrix, signals);
}

/** On a grid, coupling depends only on how many rows and columns lie between two elements, so the corner's gives all. */
function gridCoupling({ shape: [, elements], data: corner }: ComplexMatrix, columns: number): Coupling {
  const height = 64;
  return (signals) => {
    const coupled = { ...signals, data: new Float64Array(signals.data.length) };
    const band = complexArray([height, elements]);
    for (let first = 0; first < elements; first += height) {
      const count = Math.min(height, elements - first);
      for (let element = first, at = 0; element < first + count; element++) {
        const [row, column] = [Math.floor(element / columns), element % columns];
        for (let otherRow = 0; otherRow < elements / columns; otherRow++) {
          for (let otherColumn = 0; otherColumn < columns; otherColumn++) {
            const from = 2 * (Math.abs(row - otherRow) * columns + Math.abs(column - otherColumn));
            band.data[at++] = corner[from];
            band.data[at++] = corner[from + 1];
          }
        }
      }
      const width = signals.data.length / elements;
      coupled.data.set(exactProduct(band, signals).data.subarray(0, count * width), first * width);
    }
    return coupled;
  };
}
