/** NanoVNA (the NanoVNA-D firmware on an H4) and tinySA, which share their shell. */
import { range } from '../../core/arrays.js';
import type { Endpoint } from '../../drivers/links/link.js';
import type { Emulator, Simulation } from './emulator.js';
import { saying, textOf } from './text.js';

const MOST_ARGUMENTS = 4;
const [FREQUENCY, FIRST_TRACE, SECOND_TRACE] = [1, 2, 4];
/** The NanoVNA's widest bandwidth, which it divides by a whole number. */
const WIDEST_HZ = 4000;
/** How far below the peak the tinySA's other points lie. */
const FLOOR_DB = 40;

/** By its first word: what a command prints, line by line. */
type Commands = ReadonlyMap<string, (words: readonly string[]) => readonly string[]>;

interface Sweep {
  readonly centerHz: number;
  readonly spanHz: number;
  readonly points: number;
}

interface Scanner {
  readonly highestHz: number;
  readonly mostPoints: number;
  /** For each point, the text of the two traces. */
  measure(sweep: Sweep): (readonly [string, string])[];
}

function shell(title: string, longestLine: number, commands: Commands): Endpoint {
  const execute = (line: string): readonly string[] => {
    const [word, ...words] = line.split(' ').filter(Boolean);
    if (line.trim() === '') return [];
    if (words.length > MOST_ARGUMENTS) return [`too many arguments, max ${MOST_ARGUMENTS}`];
    return commands.get(word)?.(words) ?? [`${word}?`];
  };
  return (send) => {
    const say = saying(send);
    say(`\r\n${title} Shell\r\nch> `);
    let line = '';
    return (bytes) => {
      let output = '';
      for (const character of textOf(bytes)) {
        if (character === '\r') {
          output += ['', ...execute(line), 'ch> '].join('\r\n');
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

function scan(words: readonly string[], scanner: Scanner): string[] {
  if (words.length < 2) return ['usage: scan {start(Hz)} {stop(Hz)} [points] [outmask]'];
  const [startHz, stopHz, points = 101, mask = 0] = words.map((word) => parseInt(word, 10) || 0);
  if (startHz <= 0 || startHz > stopHz || stopHz > scanner.highestHz) return ['frequency range is invalid'];
  if (points < 2 || points > scanner.mostPoints) return [`sweep points exceeds range ${scanner.mostPoints}`];
  const spanHz = stopHz - startHz;
  const rows = scanner.measure({ centerHz: startHz + spanHz / 2, spanHz, points }).map(([first, second], point) => {
    const frequency = `${startHz + Math.round((spanHz * point) / (points - 1))} `;
    return (
      (mask & FREQUENCY ? frequency : '') + (mask & FIRST_TRACE ? first : '') + (mask & SECOND_TRACE ? second : '')
    );
  });
  return mask === 0 ? [] : rows;
}

function read(device: string, { world }: Simulation, sweep: Sweep, bandwidthHz: number): Float64Array {
  const { powerDbm } = world.spec(device, 'meter');
  world.set({ device, role: 'meter', state: { ...sweep, bandwidthHz, powerDbm } });
  return world.measure(device).values;
}

function commonCommands(version: string, scanner: Scanner): Commands {
  return new Map<string, (words: readonly string[]) => string[]>([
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
    const pair = (re: number, im: number): string => `${Math.fround(re).toFixed(9)} ${Math.fround(im).toFixed(9)} `;
    const measure: Scanner['measure'] = (sweep) => {
      const s21 = read(name, simulation, sweep, bandwidthHz());
      return range(sweep.points).map((point) => [pair(0, 0), pair(s21[2 * point], s21[2 * point + 1])]);
    };
    const bandwidth = (words: readonly string[]): string[] => {
      const value = parseInt(words[0], 10) || 0;
      if (words.length === 1) averages = value + 1;
      if (words.length === 2) averages = Math.floor(WIDEST_HZ / value);
      averages = Math.min(Math.max(averages, 1), 512);
      return [`bandwidth ${averages - 1} (${bandwidthHz()}Hz)`];
    };
    const common = commonCommands('1.2.00-beamrig-twin', { highestHz: 2.7e9, mostPoints: 401, measure });
    return shell('NanoVNA', 63, new Map([...common, ['bandwidth', bandwidth]]));
  },
};

export const tinySa: Emulator = {
  usualLink: 'serial',
  endpoint(name, simulation) {
    const ultra = simulation.world.config.devices[name].settings?.model === 'ultra';
    const [narrowestKhz, widestKhz] = ultra ? [0.2, 850] : [2, 600];
    let bandwidthKhz = widestKhz;
    const level = (levelDbm: number): string => {
      const text = (Math.round(32 * levelDbm) / 32).toExponential(6).replace(/(?<=e[+-])\d$/, '0$&');
      return `${text.replace('1.000000e+02', ':.000000e+01')} 0.000000000 `; // as older firmware prints 100
    };
    const measure: Scanner['measure'] = (sweep) => {
      const [peakDbm] = read(name, simulation, { ...sweep, points: 1 }, 1000 * bandwidthKhz);
      const levels = range(sweep.points).map((point) => peakDbm - (point === sweep.points >> 1 ? 0 : FLOOR_DB));
      return levels.map((levelDbm) => [level(levelDbm), level(0)]);
    };
    const rbw = ([word]: readonly string[]): string[] => {
      const wantedKhz = word === 'auto' ? widestKhz : Number(word);
      if (!(wantedKhz >= narrowestKhz && wantedKhz <= widestKhz))
        return [`usage: rbw ${narrowestKhz}..${widestKhz}|auto`];
      bandwidthKhz = wantedKhz;
      return [];
    };
    const scanner = { highestHz: ultra ? 12e9 : 960e6, mostPoints: ultra ? 450 : 290, measure };
    const common = commonCommands(`tinySA${ultra ? '4' : ''}_v1.4-beamrig-twin`, scanner);
    return shell('tinySA', 47, new Map([...common, ['rbw', rbw]]));
  },
};
