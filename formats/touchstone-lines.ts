/** Sorts the lines of a Touchstone file into options, keywords and data. */
import type { Contents } from './contents.js';
import { parsePlainNumber } from './number-text.js';
import { quote } from './text.js';

const UNITS_HZ = new Map(Object.entries({ hz: 1, khz: 1e3, mhz: 1e6, ghz: 1e9, thz: 1e12 }));
const PAIR_FORMATS = ['ri', 'ma', 'db'] as const;

export type PairFormat = (typeof PAIR_FORMATS)[number];

export interface DataLine {
  readonly number: number;
  readonly values: number[];
}

export interface Network {
  unitHz: number;
  format: PairFormat;
  matrix: 'full' | 'lower' | 'upper';
  /** Only version 2 declares these three. */
  ports?: number;
  frequencies?: number;
  twoPortOrder?: '12_21' | '21_12';
  /** At least one. */
  readonly lines: DataLine[];
}

export function parseTouchstone(text: string, contents: Contents): Network {
  const parser = new Parser(contents);
  text.split('\n').forEach((line, index) => parser.take(line.split('!', 1)[0].trim(), index + 1));
  return parser.finish();
}

class Parser {
  private readonly network: Network = { unitHz: 1e9, format: 'ma', matrix: 'full', lines: [] };
  private section: 'data' | 'references' | 'information' | 'rest' = 'data';
  private referencesLeft = 0;
  private hasOptions = false;
  private number = 0;

  constructor(private readonly contents: Contents) {}

  take(line: string, number: number): void {
    this.number = number;
    if (line === '' || this.section === 'rest') return;
    const keyword = /^\[([^\]]*)\](.*)$/s.exec(line.toLowerCase());
    if (keyword) this.takeKeyword(keyword[1].trim().replace(/[\s_-]+/g, ' '), keyword[2].trim());
    else if (this.section === 'information') return;
    else if (line.startsWith('#')) this.takeOptions(line.slice(1));
    else if (this.section === 'references') this.takeReferences(line);
    else this.network.lines.push({ number, values: this.numbersIn(line) });
  }

  finish(): Network {
    if (this.network.lines.length === 0) throw this.contents.damaged('it holds no network data');
    if (!this.hasOptions) {
      const cure = 'Add the one that describes its data, such as "# Hz S RI R 50".';
      throw this.contents.refusalAt(this.network.lines[0].number, 'has no option line above its data.', cure);
    }
    return this.network;
  }

  /** Any but the first option line is ignored, as the standard says. */
  private takeOptions(line: string): void {
    if (this.hasOptions) return;
    this.hasOptions = true;
    for (const word of line.toLowerCase().match(/\S+/g) ?? []) {
      const format = PAIR_FORMATS.find((name) => name === word);
      const unitHz = UNITS_HZ.get(word);
      if (format) this.network.format = format;
      else if (unitHz) this.network.unitHz = unitHz;
      else if (/^[yzgh]$/.test(word)) {
        const problem = `holds ${word.toUpperCase()} parameters, which beamrig does not read.`;
        throw this.contents.refusal('FORMAT_NOT_READ', problem, 'Save it as S parameters.');
      } else if (!/^(s|r|r?[(\d.].*|ohms?)$/.test(word)) {
        const cure = 'It must read like "# GHz S MA R 50". A comment starts with "!".';
        throw this.contents.refusalAt(this.number, `has ${quote(word)} in its option line.`, cure);
      }
    }
  }

  private takeKeyword(keyword: string, argument: string): void {
    const { network } = this;
    if (this.section === 'information' && keyword !== 'end information') return;
    this.section = 'data';
    switch (keyword) {
      case 'number of ports':
        network.ports = this.countIn(argument);
        break;
      case 'number of frequencies':
        network.frequencies = this.countIn(argument);
        break;
      case 'two port data order':
        network.twoPortOrder = this.choice(argument, ['12_21', '21_12']);
        break;
      case 'matrix format':
        network.matrix = this.choice(argument, ['full', 'lower', 'upper']);
        break;
      case 'reference':
        this.referencesLeft = network.ports ?? Infinity;
        this.takeReferences(argument);
        break;
      case 'mixed mode order':
        this.contents.warn('MIXED_MODE', `holds mixed-mode parameters, in the order ${argument.toUpperCase()}.`);
        break;
      case 'begin information':
        this.section = 'information';
        break;
      case 'noise data':
      case 'end':
        this.section = 'rest';
    }
  }

  /** The values stay at the file's own impedances, so those are only counted. */
  private takeReferences(line: string): void {
    this.referencesLeft -= line.match(/\S+/g)?.length ?? 0;
    this.section = this.referencesLeft > 0 ? 'references' : 'data';
  }

  /** Some programs write decimal commas, and others put commas between values. */
  private numbersIn(line: string): number[] {
    const decimalCommas = /\d,\d/.test(line) && /[\s;]/.test(line) && !line.includes('.');
    const words = (decimalCommas ? line.replaceAll(',', '.') : line).match(/[^\s,;]+/g) ?? [];
    return words.map((word) => {
      const value = parsePlainNumber(word);
      if (value !== undefined) return value;
      const cure = 'Mend the value, or start the line with "!" if it is a comment.';
      throw this.contents.refusalAt(this.number, `has ${quote(word)} in place of a number.`, cure);
    });
  }

  private countIn(argument: string): number {
    if (/^0*[1-9]\d{0,8}$/.test(argument)) return Number(argument);
    throw this.contents.refusalAt(this.number, `has ${quote(argument)} for a count.`, 'It must be 1 or more.');
  }

  private choice<const Choice extends string>(argument: string, choices: readonly Choice[]): Choice {
    const chosen = choices.find((choice) => choice === argument);
    if (chosen) return chosen;
    throw this.contents.refusalAt(this.number, `has ${quote(argument)}.`, `It must be ${choices.join(' or ')}.`);
  }
}
