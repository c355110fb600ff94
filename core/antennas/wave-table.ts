/** The search for one plane wave over a grid of directions, when each channel weighs a planar array in its own way. */
import { range, type ComplexCube, type ComplexMatrix, type ComplexVector } from '../arrays.js';
import { energy } from '../elementwise.js';
import { placeFft } from '../signal/fft.js';
import { withScratch, type Address, type Scratch } from '../scratch.js';

export interface WaveMatch {
  /** Indices into the candidates, the table's cells and the rotations. */
  readonly candidate: number;
  readonly direction: number;
  readonly rotation: number;
  /** The energy of the candidate that the wave would explain, to single precision. */
  readonly score: number;
}

/** The kernels take four directions at a time, and each channel of those fills the room of four numbers. */
const LANES = 4;

export class WaveTable {
  private readonly groups: number;
  private readonly packed: Float64Array;
  private kept?: { readonly scratch: Scratch; readonly address: Address };

  /**
   * @param weights channels × rows × columns
   * @param cells the directions, as row-major indices into the FFT of the weights, padded to `height` × `width`
   */
  constructor(weights: ComplexCube, [height, width]: readonly [number, number], cells: readonly number[]) {
    const [channels, rows, columns] = weights.shape;
    const groups = (this.groups = Math.ceil(cells.length / LANES));
    const listed = new Int32Array(LANES * groups).fill(cells[0]);
    listed.set(cells);
    this.packed = withScratch((scratch, kernels) => {
      const [table, places] = [scratch.reserve(LANES * groups * channels), scratch.putWords(listed)];
      const [all, spectrum] = [scratch.put(weights.data), scratch.reserve(2 * height * width)];
      kernels.toUnitScale(all, weights.data.byteLength);
      const [alongRows, alongColumns] = [placeFft(scratch, width, rows), placeFft(scratch, height, 1, width)];
      for (const channel of range(channels)) {
        kernels.padMatrix(spectrum, height, width, all + 16 * channel * rows * columns, rows, columns);
        alongRows(spectrum, -1);
        alongColumns(spectrum, -1);
        kernels.packChannel(table + 8 * LANES * channel, groups, channels, spectrum, places);
      }
      kernels.normaliseTable(table, groups, channels);
      return scratch.take(table, LANES * groups * channels);
    });
  }

  /** Copies the table to the kernels once, for all the matches that `work` asks for. */
  keep<Result>(work: () => Result): Result {
    return withScratch((scratch) => {
      this.kept = { scratch, address: scratch.put(this.packed) };
      try {
        return work();
      } finally {
        this.kept = undefined;
      }
    });
  }

  /**
   * The greatest |Σₖ rotation[k] · responseₖᴴ candidateₖ|² / ‖response‖², where the channels fall into equal parts k.
   *
   * @param candidates what the channels heard, the strongest first
   * @param rotations rows of unit phasors, one for each part
   */
  bestMatch(candidates: readonly ComplexVector[], rotations: ComplexMatrix): WaveMatch {
    const [[channels], [rows, parts]] = [candidates[0].shape, rotations.shape];
    let best: WaveMatch = { candidate: 0, direction: 0, rotation: 0, score: 0 };
    withScratch((scratch, kernels) => {
      const table = this.kept?.scratch === scratch ? this.kept.address : scratch.put(this.packed);
      const [found, place] = [scratch.reserve(4), new Int32Array(2)];
      const [heard, turns, work] = [channels, rows * parts, parts].map((count) => scratch.reserve(LANES * count));
      kernels.spreadToLanes(turns, scratch.put(rotations.data), rows * parts, 1);
      candidates.forEach((values, candidate) => {
        const total = energy(values);
        if (total <= best.score) return;
        kernels.spreadToLanes(heard, scratch.put(values.data), channels, 1 / Math.sqrt(total));
        const least = Math.fround(best.score / total);
        const share = kernels.bestInTable(
          found,
          least,
          table,
          this.groups,
          heard,
          parts,
          channels / parts,
          turns,
          rows,
          work,
        );
        if (share <= least) return;
        scratch.readWords(found, place);
        best = { candidate, direction: place[0], rotation: place[1], score: share * total };
      });
    });
    return best;
  }
}
