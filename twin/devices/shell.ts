/** NanoVNA (the NanoVNA-D firmware on an H4) and tinySA, which share their shell. */
import { range } from '../../core/arrays.js';
import { bytesOf } from '../../core/samples.js';
import type { Endpoint } from '../../drivers/links/link.js';
import type { Emulator, Simulation } from './emulator.js';
import { traceAbout } from './spectrum.js';
import { saying, startCommands, textOf } from './text.js';
import { TinySaTrace } from './tinysa-trace.js';

const MAX_ARGUMENTS = 4;
const [FREQUENCY, FIRST_TRACE, SECOND_TRACE, BINARY] = [1, 2, 4, 128];
/** The NanoVNA's widest bandwidth, which it divides by a whole number. */
const WIDEST_HZ = 4000;
/** The tinySA holds levels in such steps to a decibel. */
const LEVEL_STEPS = 32;
const MAX_RAW_POINTS = 65_535;

/** Lines of text, or bytes that no line end follows. */
type Output = readonly string[] | Buffer;
type Command = (words: readonly string[]) => Output;
/** By their first words. */
type Commands = ReadonlyMap<string, Command>;
type Pair = readonly [number, number];

const NO_VALUE: Pair = [0, 0];

interface Sweep {
  readonly centerHz: number;
  readonly spanHz: number;
  readonly points: number;
}

interface Scanner {
  readonly highestHz: number;
  readonly maxPoints: number;
  /** Whether `scan` can answer in bytes. */
  readonly binary: boolean;
  /** For each point, the values of the two traces. */
  measure(sweep: Sweep): (readonly [Pair, Pair])[];
  readonly print: (values: Pair) => string;
}

function printed(output: Output): string {
  return output instanceof Uint8Array ? textOf(output) : output.map((line) => `${line}\r\n`).join('');
}

function shell(title: string, longestLine: number, commands: Commands, atStart: readonly string[] = []): Endpoint {
  const execute = (line: string): Output => {
    const [word, ...words] = line.split(' ').filter(Boolean);
    if (line.trim() === '') return [];
    if (words.length > MAX_ARGUMENTS) return [`too many arguments, max ${MAX_ARGUMENTS}`];
    return commands.get(word)?.(words) ?? [`${word}?`];
  };
  atStart.forEach(execute);
  return (send) => {
    const say = saying(send);
    say(`\r\n${title} Shell\r\nch> `);
    let line = '';
    return (bytes) => {
      let output = '';
      for (const character of textOf(bytes)) {
        if (character === '\r') {
          output += `\r\n${printed(execute(line))}ch> `;
          line = '';
        } else if (character === '\b' || character === '\x7f') {
          output += line === '' ? '' : '\b \b';
          line = line.slice(0, -1);
        } else if (character >= ' ' && line.length < longestLine) {
          output += character;
          line += character;
        }
      }
      say(output);
    };
  };
}

/** The sweep that a command asks for, or else the line that refuses it. */
function sweepOf(words: readonly string[], limits: Pick<Scanner, 'highestHz' | 'maxPoints'>): Sweep | string {
  const [startHz, stopHz, points = 101] = words.map(wholeNumber);
  if (startHz <= 0 || startHz > stopHz || stopHz > limits.highestHz) return 'frequency range is invalid';
  if (points < 2 || points > limits.maxPoints) return `sweep points exceeds range ${limits.maxPoints}`;
  return { centerHz: (startHz + stopHz) / 2, spanHz: stopHz - startHz, points };
}

function wholeNumber(word = ''): number {
  return parseInt(word, 10) || 0;
}

function scan(words: readonly string[], scanner: Scanner): Output {
  if (words.length < 2) return ['usage: scan {start(Hz)} {stop(Hz)} [points] [outmask]'];
  const sweep = sweepOf(words, scanner);
  if (typeof sweep === 'string') return [sweep];
  const { centerHz, spanHz, points } = sweep;
  const mask = wholeNumber(words[3]);
  const rows = scanner.measure(sweep).map(([first, second], point) => ({
    hz: mask & FREQUENCY ? [centerHz - spanHz / 2 + Math.round((spanHz * point) / (points - 1))] : [],
    pairs: [...(mask & FIRST_TRACE ? [first] : []), ...(mask & SECOND_TRACE ? [second] : [])],
  }));
  if (mask === 0) return [];
  if (scanner.binary && mask & BINARY) {
    const fields = rows.flatMap(({ hz, pairs }) => [Uint32Array.from(hz), Float32Array.from(pairs.flat())]);
    return Buffer.concat([Uint16Array.of(mask, points), ...fields].map(bytesOf));
  }
  return rows.map(({ hz, pairs }) => [...hz.map((each) => `${each} `), ...pairs.map(scanner.print)].join(''));
}

function rawLevels(levelsDbm: readonly number[], zeroDbm: number): Buffer {
  const points = levelsDbm.map((levelDbm) => {
    const steps = Math.max(0, Math.round(LEVEL_STEPS * (levelDbm - zeroDbm)));
    return Buffer.concat([Buffer.from('x'), bytesOf(Uint16Array.of(steps))]);
  });
  return Buffer.concat([Buffer.from('{'), ...points, Buffer.from('}')]);
}

function read(device: string, { world }: Simulation, sweep: Sweep, bandwidthHz: number): Float64Array {
  const { powerDbm } = world.spec(device, 'meter');
  world.set({ device, role: 'meter', state: { ...sweep, bandwidthHz, powerDbm } });
  return world.measure(device).values;
}

function commonCommands(version: string, scanner: Scanner): Commands {
  return new Map<string, Command>([
    ['version', () => [version]],
    ['scan', (words) => scan(words, scanner)],
    ['pause', () => []],
    ['resume', () => []],
  ]);
}

export const nanoVna: Emulator = {
  usualLink: 'serial',
  endpoint(name, simulation) {
    let averages = 4;
    const bandwidthHz = (): number => Math.floor(WIDEST_HZ / averages);
    const print = ([re, im]: Pair): string => `${Math.fround(re).toFixed(9)} ${Math.fround(im).toFixed(9)} `;
    const measure: Scanner['measure'] = (sweep) => {
      const s21 = read(name, simulation, sweep, bandwidthHz());
      return range(sweep.points).map((point) => [NO_VALUE, [s21[2 * point], s21[2 * point + 1]]]);
    };
    const bandwidth = (words: readonly string[]): string[] => {
      const value = wholeNumber(words[0]);
      if (words.length === 1) averages = value + 1;
      if (words.length === 2) averages = Math.floor(WIDEST_HZ / value);
      averages = Math.min(Math.max(averages, 1), 512);
      return [`bandwidth ${averages - 1} (${bandwidthHz()}Hz)`];
    };
    const common = commonCommands('1.2.00-beamrig-twin', {
      highestHz: 2.7e9,
      maxPoints: 401,
      binary: true,
      measure,
      print,
    });
    return shell('NanoVNA', 63, new Map([...common, ['bandwidth', bandwidth]]));
  },
};

export const tinySa: Emulator = {
  usualLink: 'serial',
  endpoint(name, simulation) {
    const ultra = simulation.world.config.devices[name].settings?.model === 'ultra';
    const [narrowestKhz, widestKhz] = ultra ? [0.2, 850] : [2, 600];
    let bandwidthKhz = widestKhz;
    const display = new TinySaTrace();
    const print = ([levelDbm]: Pair): string => {
      const text = display
        .inUnit(Math.round(LEVEL_STEPS * levelDbm) / LEVEL_STEPS)
        .toExponential(6)
        .replace(/(?<=e[+-])\d$/, '0$&');
      return `${text.replace('1.000000e+02', ':.000000e+01')} 0.000000000 `; // as older firmware prints 100
    };
    const peakDbm = (sweep: Sweep): number => read(name, simulation, { ...sweep, points: 1 }, 1000 * bandwidthKhz)[0];
    const measure: Scanner['measure'] = (sweep) =>
      traceAbout(display.update(peakDbm(sweep)), sweep.points).map((levelDbm) => [[levelDbm, 0], NO_VALUE]);
    const [highestHz, zeroDbm] = ultra ? [12e9, -174] : [960e6, -128];
    const scanRaw = (words: readonly string[]): Output => {
      if (words.length < 2) return ['usage: scanraw {start(Hz)} {stop(Hz)} [points]'];
      const sweep = sweepOf(words, { highestHz, maxPoints: MAX_RAW_POINTS });
      return typeof sweep === 'string' ? [sweep] : rawLevels(traceAbout(peakDbm(sweep), sweep.points), zeroDbm);
    };
    const rbw = ([word]: readonly string[]): string[] => {
      const wantedKhz = word === 'auto' ? widestKhz : Number(word);
      if (!(wantedKhz >= narrowestKhz && wantedKhz <= widestKhz))
        return [`usage: rbw ${narrowestKhz}..${widestKhz}|auto`];
      bandwidthKhz = wantedKhz;
      return [];
    };
    const scanner = { highestHz, maxPoints: ultra ? 450 : 290, binary: false, measure, print };
    const common = commonCommands(`tinySA${ultra ? '4' : ''}_v1.4-beamrig-twin`, scanner);
    const own = { rbw, scanraw: scanRaw, trace: display.trace, calc: display.calc };
    return shell('tinySA', 47, new Map([...common, ...Object.entries(own)]), startCommands(name, simulation));
  },
};
