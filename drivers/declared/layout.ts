/** What the codes of a declared surface or beamformer stand for, before any is written as bytes. */
import { conjugate } from '../../core/elementwise.js';
import { reshape } from '../../core/arrays.js';
import { elementCount, elementPositionsM, planeWaveResponse } from '../../core/antennas/geometry.js';
import { portsPerChain, stateFor } from '../roles/beamformer.js';
import type { RoleSpecs } from '../roles/roles.js';
import type { DeclaredProtocol } from './settings.js';

export interface Alphabet {
  readonly bits: number;
  /** Codes run from 0 to one below this. */
  readonly size: number;
}

export interface Layout {
  /** Of codes, in the order of the wire. */
  readonly count: number;
  readonly codes: Alphabet;
  readonly gains?: Alphabet;
  /** The codes of each stored beam. */
  readonly beams: readonly (readonly number[])[];
}

export function layoutOf(
  { surface, beamformer }: Partial<RoleSpecs>,
  { beams = [] }: DeclaredProtocol,
): Layout | undefined {
  if (surface) {
    const { bits, absorbing, states, geometry } = surface;
    const codes = { bits: bits + Number(absorbing), size: states.length + Number(absorbing) };
    return { count: elementCount(geometry), codes, beams: 'atHz' in beams ? [] : beams };
  }
  if (!beamformer) return undefined;
  const { geometry, chains, phaseBits, gainBits } = beamformer;
  const steered = (azimuthDeg: number, atHz: number): readonly number[] => {
    const response = planeWaveResponse(elementPositionsM(geometry), { azimuthDeg, elevationDeg: 0 }, atHz);
    return stateFor({ ...beamformer, chains: 1 }, reshape(conjugate(response), [1, elementCount(geometry)])).phaseCodes;
  };
  return {
    count: chains * portsPerChain(beamformer),
    codes: { bits: phaseBits, size: 1 << phaseBits },
    gains: gainBits > 0 ? { bits: gainBits, size: 1 << gainBits } : undefined,
    beams: 'atHz' in beams ? beams.anglesDeg.map((angleDeg) => steered(angleDeg, beams.atHz)) : beams,
  };
}
