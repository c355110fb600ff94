/** The Open Source RIS itself (M. Heinrichs et al., ISAP 2023), whichever way it is reached. */
import { z } from 'zod';
import { RecentValues } from '../../core/memo.js';
import { section } from '../../core/validation.js';
import type { Dialogue } from '../dialogue/dialogue.js';
import { readBeforeSet } from '../dialogue/read-before-set.js';
import type { Device, Tuning } from '../driver.js';
import { requireInBand } from '../ranges.js';
import { topRowFirst } from '../roles/antennas.js';
import { surfaceSettings } from '../roles/role-settings.js';
import type { RoleSpecs } from '../roles/roles.js';
import { patternAt, type Pattern, type ReflectionTable, type SurfaceState } from '../roles/surface.js';

const GEOMETRY = { kind: 'planar', rows: 16, columns: 16, pitchM: [0.02, 0.013] } as const;
const WIRING = topRowFirst(GEOMETRY);
const BAND_HZ = [5.15e9, 5.875e9] as const;
/** No board survives it, so it marks the twin. */
const TWIN_VOLTAGE = '99.99';
/** A sweep comes back to its patterns, and the log turns each state object into text only once. */
const STATES_KEPT = 1024;

/** Off and on, for the whole surface at normal incidence, against a metal plate: the paper's Fig. 3. */
const MEASURED: ReflectionTable = {
  frequenciesHz: [5150, 5200, 5300, 5400, 5450, 5500, 5530, 5560, 5600, 5650, 5700, 5800, 5875].map((mhz) => mhz * 1e6),
  states: [
    {
      gainDb: [-1.75, -1.88, -2.37, -3.59, -4.3, -4.89, -5.11, -5.18, -5.04, -4.57, -3.92, -2.56, -1.89],
      phaseDeg: [-57.5, -63.2, -82, -111.2, -130.9, -154.5, -170.1, 174.2, 154.2, 132.5, 115.2, 89.6, 75.4],
    },
    {
      gainDb: [-4.78, -3.8, -2.7, -2.15, -1.97, -1.85, -1.82, -1.82, -1.86, -1.95, -2.07, -2.52, -3.19],
      phaseDeg: [47.5, 39.3, 27.4, 18.8, 15.1, 11.5, 9.3, 7.2, 4.5, 1.3, -2, -9.7, -16.7],
    },
  ],
};

export const boardSettings = z.strictObject({
  surface: section(surfaceSettings.pick({ settleS: true }))
    .prefault({})
    .describe('Its size, pitch and measured states are known'),
});

export function boardSpecs({ surface }: z.output<typeof boardSettings>): Partial<RoleSpecs> {
  const fixed = { geometry: GEOMETRY, wiring: WIRING, bits: 1, absorbing: false, tablePatterns: 0 };
  return { surface: { ...fixed, ...MEASURED, ...surface } };
}

export function checkBand(_: unknown, tuning: Tuning): void {
  requireInBand(tuning, BAND_HZ);
}

export function toHex(codes: Pattern): string {
  const bytes = Buffer.alloc(WIRING.length / 8);
  for (let place = 0; place < WIRING.length; place++) {
    const code = codes[WIRING[place]];
    if (codes.length !== WIRING.length || (code !== 0 && code !== 1)) {
      throw new RangeError(`a pattern has ${WIRING.length} codes, each 0 or 1`);
    }
    bytes[place >> 3] |= code << (7 - (place & 7));
  }
  return bytes.toString('hex').toUpperCase();
}

export function fromHex(hex: string): Pattern {
  const bytes = Buffer.from(hex, 'hex');
  const codes = new Array<number>(WIRING.length);
  WIRING.forEach((element, place) => (codes[element] = (bytes[place >> 3] >> (7 - (place & 7))) & 1));
  return codes;
}

/** Patterns are 64 hexadecimal digits in capitals. */
export interface BoardAccess {
  readonly voltage: string;
  readonly serial?: string;
  /** Whether its banner gets through. */
  readonly announcesRestart: boolean;
  read(): Promise<string>;
  /** Resolves with what the board holds afterwards. */
  write(hex: string): Promise<string>;
}

export function boardDevice(dialogue: Dialogue, board: BoardAccess): Device {
  const states = new RecentValues<string, SurfaceState>(STATES_KEPT);
  const surface = {
    read: async () => ({ codes: fromHex(await board.read()) }),
    async set(state: SurfaceState) {
      const wanted = toHex(patternAt(state));
      const held = await board.write(wanted);
      if (held !== wanted) throw dialogue.doubt('holds another pattern than it was sent');
      return states.get(held, () => ({ codes: fromHex(held) }));
    },
  };
  return {
    identity: { model: 'Open Source RIS', serial: board.serial, supplyV: Number(board.voltage) },
    simulated: board.voltage === TWIN_VOLTAGE,
    roles: { surface: board.announcesRestart ? surface : readBeforeSet<SurfaceState>(surface, dialogue) },
  };
}
