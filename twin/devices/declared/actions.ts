/** What a described device does on each of its commands. */
import { range } from '../../../core/arrays.js';
import type { Layout } from '../../../drivers/declared/layout.js';
import type { CommandKey, DeclaredProtocol } from '../../../drivers/declared/settings.js';
import { elementsByPort } from '../../../drivers/roles/antennas.js';
import type { ShifterCodes } from '../../../drivers/roles/beamformer.js';
import { axisBeyondLimits } from '../../../drivers/roles/positioner.js';
import { patternAt } from '../../../drivers/roles/surface.js';
import type { World } from '../../world.js';

export interface Fields {
  readonly codes?: readonly number[];
  readonly gains?: readonly number[];
  readonly numbers: Readonly<Partial<Record<string, number>>>;
}

const NOTHING: Fields = { numbers: {} };

/** One device in one world. An action gives the fields of its reply, or nothing if it refuses. */
export class Actions implements Record<CommandKey | 'init', (given: Fields) => Fields | undefined> {
  /** The shift register, which reaches the elements at once or on the latch. */
  private staged?: { readonly phaseCodes: number[]; readonly gainCodes: number[] };
  private beam = 0;

  constructor(
    private readonly device: string,
    private readonly world: World,
    private readonly protocol: DeclaredProtocol,
    private readonly layout?: Layout,
  ) {}

  readonly identify = (): Fields => NOTHING;
  readonly init = (): Fields => NOTHING;
  readonly stop = (): Fields => NOTHING;

  set(given: Fields): Fields | undefined {
    const { layout } = this;
    if (!layout) return undefined;
    const { firstIndex, latch } = this.protocol;
    const { part = firstIndex, beam = firstIndex } = given.numbers;
    const { codes = layout.beams.find((_, index) => firstIndex + index === beam) ?? [], gains = [] } = given;
    const start = (part - firstIndex) * codes.length;
    const fits = Number.isInteger(part) && start >= 0 && start < layout.count && codes.length > 0;
    if (
      !fits ||
      codes.some((code) => code >= layout.codes.size) ||
      gains.some((code) => code >= (layout.gains?.size ?? 0))
    ) {
      return undefined;
    }
    const { phaseCodes, gainCodes } = this.applied();
    this.staged ??= { phaseCodes: [...phaseCodes], gainCodes: [...gainCodes] };
    this.staged.phaseCodes.splice(start, codes.length, ...codes);
    this.staged.gainCodes.splice(start, gains.length, ...gains);
    this.beam = beam - firstIndex;
    if (!latch) this.latch();
    return given;
  }

  latch(): Fields {
    const { device, world, staged } = this;
    const { surface } = world.config.devices[device].specs;
    this.staged = undefined;
    if (staged && surface) {
      const codes = range(staged.phaseCodes.length);
      elementsByPort(surface).forEach((element, port) => (codes[element] = staged.phaseCodes[port]));
      world.set({ device, role: 'surface', state: { codes } });
    } else if (staged) world.set({ device, role: 'beamformer', state: staged });
    return NOTHING;
  }

  read(): Fields | undefined {
    if (!this.layout) return undefined;
    const { phaseCodes, gainCodes } = this.applied();
    return { codes: phaseCodes, gains: gainCodes, numbers: { beam: this.protocol.firstIndex + this.beam } };
  }

  tune({ numbers }: Fields): Fields | undefined {
    const { device, world } = this;
    const held = world.read(device, 'meter');
    const { ghz = held.centerHz / 1e9, mhz = 1e3 * ghz, hz = 1e6 * mhz } = numbers;
    if (!(hz >= 1)) return undefined;
    world.set({ device, role: 'meter', state: { ...held, centerHz: Math.round(hz) } });
    return NOTHING;
  }

  measure(): Fields {
    const { zeroDb, dbPerValue } = this.protocol;
    return { numbers: { value: (this.world.measure(this.device).values[0] - zeroDb) / dbPerValue } };
  }

  move({ numbers }: Fields): Fields | undefined {
    const { device, world } = this;
    const { stepsPerDeg } = this.protocol;
    const spec = world.spec(device, 'positioner');
    const { azimuth = NaN, elevation = spec.limits.elevationDeg[0] * stepsPerDeg } = numbers;
    const state = { azimuthDeg: azimuth / stepsPerDeg, elevationDeg: elevation / stepsPerDeg };
    if (axisBeyondLimits(spec, state)) return undefined;
    world.set({ device, role: 'positioner', state });
    return NOTHING;
  }

  position(): Fields {
    const { azimuthDeg, elevationDeg } = this.world.read(this.device, 'positioner');
    const { stepsPerDeg } = this.protocol;
    return { numbers: { azimuth: azimuthDeg * stepsPerDeg, elevation: elevationDeg * stepsPerDeg } };
  }

  private applied(): ShifterCodes {
    const { device, world } = this;
    const { surface } = world.config.devices[device].specs;
    if (!surface) return world.read(device, 'beamformer');
    const codes = patternAt(world.read(device, 'surface'));
    return { phaseCodes: elementsByPort(surface).map((element) => codes[element]), gainCodes: [] };
  }
}
