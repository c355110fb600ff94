/**
 * The inner loops, in AssemblyScript, which compiles to WebAssembly with 128-bit SIMD. A `usize` is an address in the
 * scratch memory, or a distance there in bytes. Kernels keep no state and allocate nothing. They use only operations
 * that IEEE 754 rounds exactly, and no fused multiply-add, so every machine gives the same bits.
 *
 * The twin's samples come from `exact/`, so the order of its sums must never change: that would change the hashes of
 * captures. The other folders serve the rooms of the same names. They may call `exact/`, and are free to change.
 */
export { fft, joinParts, multiplyValues } from './exact/fft';
export { addOuter, mixRows } from './exact/mixing';
export { fillNormal } from './exact/normals';
export { lowerTimesAdjoint, timesAdjoint, timesTranspose, transpose } from './exact/products';
export { addRealScaled, realDot, rescale, sumOfSquares, toUnitScale } from './exact/real';

export { toLevels } from './signal/decibels';
export { sumShapeMatches } from './signal/shape-matching';
export { packFoldedRows, singleSumsAndSlopes } from './signal/single-tone-sums';
export { addPowers, applyGains } from './signal/spectra';
export { foldRows, sumsAndSlopes } from './signal/tone-sums';

export { hermitianPolynomial } from './linalg/fourier-series';
export { lowerGram } from './linalg/gram';
export { mirrorLower, reduceHermitian, undoHermitianReduction } from './linalg/hermitian';
export { invertFromCholesky } from './linalg/inverse';
export { inverseIteration } from './linalg/inverse-iteration';
export { combineRealRows, fromRealForm, lanczosStep } from './linalg/lanczos';
export { delayedBackwardFilter, levinson } from './linalg/levinson';
export { subtractOuterProducts } from './linalg/outer-products';
export { improveRoots } from './linalg/polynomial';
export { factorQr } from './linalg/qr';
export { reduceSymmetric, undoSymmetricReduction } from './linalg/symmetric';
export { factorCholesky, solveTriangular } from './linalg/triangular';
export { diagonalizeTridiagonal, tridiagonalValues } from './linalg/tridiagonal';

export { circleToLags, addInterpolatedForms, lagsToCircle, multiplyByRatios, spreadPowers } from './antennas/gridding';
export { planarForm, scanPlanarForm } from './antennas/planar-form';
export { smoothBothWays } from './antennas/smoothing';
export {
  addLagSums,
  addOuterLagSums,
  addSquaredOverlaps,
  covarianceAtMarks,
  extendBasis,
  projectedGrowth,
} from './antennas/sparse-array';
export { chooseStates } from './antennas/state-choice';
export { sumWavesBothWays } from './antennas/wave-sums';
export { bestInTable, normaliseTable, packChannel, padMatrix, spreadToLanes } from './antennas/wave-table';
export { fillWaves } from './antennas/waves';

export function clear(at: usize, bytes: usize): void {
  memory.fill(at, 0, bytes);
}

/** Below this lie the kernels' own tables. */
export function firstFreeAddress(): usize {
  return __heap_base;
}
