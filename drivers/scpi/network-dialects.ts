/** How each maker's network analyser is told the same things. All use channel 1. */
import type { Wire } from '../dialogue/wire.js';
import type { Definition } from './session.js';
import { readBlock, readTuples } from './traces.js';

export interface NetworkDialect {
  /** In its answer to `*IDN?`. */
  readonly maker: RegExp;
  readonly errorQueue: boolean;
  /** The cure is for a version that is too old, and for an instrument that does not identify itself. */
  readonly leastVersion?: { readonly tooOld: RegExp; readonly cure: string };
  /** Where the driver makes a trace of its own, so as to leave the user's alone. */
  readonly trace?: Definition;
  /** A linear sweep without averaging, which runs only when it is told to. */
  readonly prepare: readonly string[];
  /** The headers of start, stop, points, bandwidth and power. */
  readonly settings: readonly [string, string, string, string, string];
  /** After the settings: the source goes on, or the sweep that they started is stopped. */
  readonly finish: readonly string[];
  readonly switchOff: string;
  readonly sweep: readonly string[];
  readonly fetch: string;
  readonly readTrace: (wire: Wire, points: number) => Promise<Float64Array>;
}

const TRACE = 'BEAMRIG';

const benchtop = {
  errorQueue: true,
  settings: ['SENS1:FREQ:STAR', 'SENS1:FREQ:STOP', 'SENS1:SWE:POIN', 'SENS1:BWID', 'SOUR1:POW'],
  finish: ['OUTP ON'],
  switchOff: 'OUTP OFF',
  fetch: 'CALC1:DATA? SDATA',
  readTrace: readBlock,
} as const;

/** On both makers' network analysers SWAP is little-endian, though they start in opposite orders. */
const PREPARE = [`CALC1:PAR:SEL '${TRACE}'`, 'SENS1:SWE:TYPE LIN', 'SENS1:AVER OFF', 'FORM REAL,64', 'FORM:BORD SWAP'];

export const NETWORK_DIALECTS = {
  'rohde-schwarz': {
    ...benchtop,
    maker: /rohde/i,
    trace: { name: TRACE, catalog: 'CALC1:PAR:CAT?', define: `CALC1:PAR:SDEF '${TRACE}','S21'` },
    prepare: ['INIT1:CONT OFF', ...PREPARE],
    sweep: ['INIT1:IMM'],
  },
  keysight: {
    ...benchtop,
    maker: /keysight|agilent/i,
    trace: { name: TRACE, catalog: 'CALC1:PAR:CAT:EXT?', define: `CALC1:PAR:EXT '${TRACE}',S21` },
    prepare: ['TRIG:SOUR IMM', 'SENS1:SWE:MODE HOLD', ...PREPARE],
    sweep: ['SENS1:SWE:MODE SING'],
  },
  librevna: {
    maker: /librevna/i,
    errorQueue: false,
    // Version 1.6.0 lacks SWEEPTYPE. Those before it lack the status registers too, and fail to identify themselves.
    leastVersion: { tooOld: /^1\.6\.0\b/, cure: 'LibreVNA-GUI must be version 1.6.1 or later.' },
    prepare: [
      ':DEV:MODE VNA',
      ':VNA:SWEEP FREQUENCY',
      ':VNA:SWEEPTYPE LIN',
      ':VNA:ACQ:AVG 1',
      ':VNA:TRAC:PARAM S21 S21',
      ':VNA:TRAC:RESUME S21',
    ],
    settings: [':VNA:FREQ:START', ':VNA:FREQ:STOP', ':VNA:ACQ:POINTS', ':VNA:ACQ:IFBW', ':VNA:STIM:LVL'],
    finish: [':VNA:ACQ:STOP'],
    switchOff: ':VNA:ACQ:STOP',
    // It runs on for one point after a sweep that it has called complete, and ignores a trigger until it is stopped.
    sweep: [':VNA:ACQ:STOP', ':VNA:ACQ:SINGLE TRUE'],
    fetch: ':VNA:TRAC:DATA? S21',
    readTrace: readTuples,
  },
} as const satisfies Record<string, NetworkDialect>;
