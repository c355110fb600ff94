/** The kinds of setting that instruments have. */
import type { Range } from '../../../drivers/ranges.js';
import type { Simulation } from '../emulator.js';
import { ScpiError, type Handler } from './instrument.js';

const UNITS: Readonly<Record<string, number>> = { '': 1, DBM: 1, HZ: 1, KHZ: 1e3, MHZ: 1e6, GHZ: 1e9 };

export interface NumberOptions {
  readonly range: () => Range;
  /** To the nearest value that the hardware has. */
  readonly round?: (value: number) => number;
  readonly format?: (value: number) => string;
  readonly onChange?: () => void;
}

export class NumberParameter implements Handler {
  constructor(
    public value: number,
    private readonly options: NumberOptions,
  ) {}

  set(argument: string): void {
    if (argument === '') throw new ScpiError(-109);
    const [, digits, unit] = /^([-+.\dE]*) ?(.*)$/.exec(argument.toUpperCase()) ?? [];
    const value = digits === '' ? NaN : Number(digits) * UNITS[unit];
    if (Number.isNaN(value)) throw new ScpiError(-104);
    const [least, most] = this.options.range();
    if (value < least || value > most) throw new ScpiError(-222);
    this.value = this.options.round?.(value) ?? value;
    this.options.onChange?.();
  }

  get(): string {
    return (this.options.format ?? String)(this.value);
  }
}

/** One of several words, written as manuals do, and held in its short form. */
export class Choice implements Handler {
  value: string;

  /** @param words the first is that of a preset */
  constructor(
    private readonly words: readonly string[],
    private readonly onChange?: (value: string) => void,
  ) {
    this.value = shortForm(words[0]);
  }

  set(argument: string): void {
    const given = argument.toUpperCase().replace(/ /g, '');
    const word = this.words.find((each) => given === each.toUpperCase() || given === shortForm(each));
    if (word === undefined) throw new ScpiError(argument === '' ? -109 : -224);
    this.value = shortForm(word);
    this.onChange?.(this.value);
  }

  get(): string {
    return this.value;
  }
}

export class Switch implements Handler {
  constructor(
    public on: boolean,
    private readonly onChange?: () => void,
  ) {}

  set(argument: string): void {
    if (!/^(ON|OFF|1|0)$/i.test(argument)) throw new ScpiError(argument === '' ? -109 : -224);
    this.on = /^(ON|1)$/i.test(argument);
    this.onChange?.();
  }

  get(): string {
    return this.on ? '1' : '0';
  }
}

function shortForm(word: string): string {
  return word.replace(/[a-z]/g, '');
}

/** Filters come in steps within each decade, and the next wider one is taken. */
export function nextStep(steps: readonly number[]): (bandwidthHz: number) => number {
  return (bandwidthHz) => {
    const decade = Number(`1e${bandwidthHz.toExponential().split('e')[1]}`);
    return decade * (steps.find((step) => step * decade >= bandwidthHz) ?? 10);
  };
}

/** A range that the rig gives the device. It is looked up each time, as a sweep may change it. */
export function rigRange(device: string, simulation: Simulation, key: 'rangeHz' | 'rangeDbm'): () => Range {
  return () => simulation.world.config.devices[device].settings?.[key] as Range;
}
