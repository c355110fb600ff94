import { dbToPower } from '../../core/portable-math.js';

/** A tinySA's `scan` prints levels in the unit of its display. Voltages are across 50 Ω. */
const LEVEL_UNITS: Readonly<Record<string, (levelDbm: number) => number>> = {
  dBm: (levelDbm) => levelDbm,
  dBmV: (levelDbm) => levelDbm + 46.99,
  dBuV: (levelDbm) => levelDbm + 106.99,
  W: (levelDbm) => dbToPower(levelDbm - 30),
};
/** What a scan leaves in a tinySA's trace, by the word of `calc`. */
const CALCULATIONS: Readonly<Record<string, (heldDbm: number, scannedDbm: number) => number>> = {
  off: (_, scannedDbm) => scannedDbm,
  minh: Math.min,
  maxh: Math.max,
  aver4: (heldDbm, scannedDbm) => (3 * heldDbm + scannedDbm) / 4,
};

/** The first trace of a tinySA's display, through which `scan` passes its levels and `scanraw` does not. */
export class TinySaTrace {
  private unit = 'dBm';
  private calculation = 'off';
  private frozen = false;
  private heldDbm?: number;

  readonly trace = (words: readonly string[]): string[] => {
    const line = words.join(' ');
    if (Object.hasOwn(LEVEL_UNITS, line)) this.unit = line;
    else if (/^1 freeze (on|off)$/.test(line)) this.frozen = line.endsWith('on');
    else return [`trace {${Object.keys(LEVEL_UNITS).join('|')}}`];
    return [];
  };

  readonly calc = ([word]: readonly string[]): string[] => {
    if (!Object.hasOwn(CALCULATIONS, word)) return [`usage: calc ${Object.keys(CALCULATIONS).join('|')}`];
    this.calculation = word;
    return [];
  };

  /** Takes a scan's peak, and gives the trace's. */
  update(scannedDbm: number): number {
    const { heldDbm = scannedDbm } = this;
    return (this.heldDbm = this.frozen ? heldDbm : CALCULATIONS[this.calculation](heldDbm, scannedDbm));
  }

  inUnit(levelDbm: number): number {
    return LEVEL_UNITS[this.unit](levelDbm);
  }
}
