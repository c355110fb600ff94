/**
 * The inner loops, in AssemblyScript, which compiles to WebAssembly with 128-bit SIMD. A `usize` is an address in the
 * scratch memory, or a distance there in bytes. Kernels keep no state and allocate nothing. They use only operations
 * that IEEE 754 rounds exactly, and no fused multiply-add, so every machine gives the same bits.
 */
export { toDecibels } from './decibels';
export { delayedBackwardFilter, levinson } from './levinson';
export { smoothBothWays } from './smoothing';
export { addPowers, applyGains } from './spectra';
export { fft, joinParts, multiplyValues } from './fft';
export { reduceHermitian, undoHermitianReduction } from './hermitian';
export { addOuter, mixRows } from './mixing';
export { fillNormal } from './normals';
export { improveRoots } from './polynomial';
export { hermitianPolynomial } from './fourier-series';
export { mirrorLower, rowProducts, transpose } from './products';
export { factorQr } from './qr';
export { addRealScaled, realDot, rescale, sumOfSquares, toUnitScale } from './real';
export { reduceSymmetric, undoSymmetricReduction } from './symmetric';
export { factorCholesky, solveTriangular } from './triangular';
export { diagonalizeTridiagonal, tridiagonalValues } from './tridiagonal';
export { inverseIteration } from './inverse-iteration';
export { circleToLags, addInterpolatedForms, lagsToCircle, multiplyByRatios, spreadPowers } from './gridding';
export { invertFromCholesky } from './inverse';
export { sumShapeMatches } from './shape-matching';
export {
  addLagSums,
  addOuterLagSums,
  addSquaredOverlaps,
  covarianceAtMarks,
  extendBasis,
  projectedGrowth,
} from './sparse-array';
export { sumWavesBothWays } from './wave-sums';
export { bestInTable, normaliseTable, packChannel, padMatrix, spreadToLanes } from './wave-table';
export { combineRealRows, fromRealForm, lanczosStep } from './lanczos';
export { subtractOuterProducts } from './outer-products';
export { chooseStates } from './state-choice';
export { sumsAndSlopes } from './tone-sums';
export { fillWaves } from './waves';

export function clear(at: usize, bytes: usize): void {
  memory.fill(at, 0, bytes);
}

/** Below this lie the kernels' own tables. */
export function firstFreeAddress(): usize {
  return __heap_base;
}
