/** The twin as a plugin's emulator sees it. This view is kept from release to release, and the world behind it is not. */
import type { z } from 'zod';
import { slices, type ComplexMatrix } from '../../core/arrays.js';
import { copyData } from '../../core/json.js';
import type { Endpoint } from '../../drivers/links/link.js';
import { converterFormat, type CaptureRequest, type TimedSamples } from '../../drivers/roles/receiver.js';
import type { RoleName, RoleSpecs, RoleStates } from '../../drivers/roles/roles.js';
import type { SimulatedReading, World } from '../world.js';
import type { Emulator, EmulatorTraits, Simulation } from './emulator.js';

/** One device's simulated hardware. Each call acts on the current sweep point, and a refusal is a `RangeError`. */
export interface SimulatedDevice<Settings = Readonly<Record<string, unknown>>> {
  /** Its driver's settings in the rig. */
  readonly settings: Settings;
  spec<Name extends RoleName>(role: Name): RoleSpecs[Name];
  read<Name extends RoleName>(role: Name): RoleStates[Name];
  /** Gives the state that the hardware then holds. */
  set<Name extends RoleName>(role: Name, state: RoleStates[Name]): RoleStates[Name];
  /** Gives its transmitter a waveform to loop, channels × samples. */
  load(waveform: ComplexMatrix): void;
  /** What its receiver's converter puts out, channels × samples. */
  capture(request: Omit<CaptureRequest, 'report'>): TimedSamples;
  /** One reading of its meter. */
  measure(): SimulatedReading;
  /** Lets time pass on the twin's clock. */
  advance(seconds: number): void;
}

export interface EmulatorDefinition<Settings extends z.ZodObject = z.ZodObject> extends EmulatorTraits {
  /** Its driver's schema, which gives `device.settings` its type. */
  readonly settings?: Settings;
  /** Called anew after each reset. `power` aborts at the next one, and any timers must stop then. */
  endpoint(name: string, device: SimulatedDevice<z.output<Settings>>, power: AbortSignal): Endpoint;
}

export function defineEmulator<Settings extends z.ZodObject>(definition: EmulatorDefinition<Settings>): Emulator {
  return {
    ...definition,
    endpoint: (name, simulation, power) => definition.endpoint(name, new DeviceView(name, simulation), power),
  };
}

class DeviceView<Settings> implements SimulatedDevice<Settings> {
  constructor(
    private readonly name: string,
    private readonly simulation: Simulation,
  ) {}

  /** Also lets an emulator that was written for `simulation.world` move to this view one call at a time. */
  get world(): World {
    return this.simulation.world;
  }

  get settings(): Settings {
    return this.world.config.devices[this.name].settings as Settings;
  }

  spec<Name extends RoleName>(role: Name): RoleSpecs[Name] {
    return this.world.spec(this.name, role);
  }

  read<Name extends RoleName>(role: Name): RoleStates[Name] {
    return copyData(this.world.read(this.name, role));
  }

  set<Name extends RoleName>(role: Name, state: RoleStates[Name]): RoleStates[Name] {
    return copyData(this.world.set({ device: this.name, role, state }));
  }

  load(waveform: ComplexMatrix): void {
    const [channels, samples] = waveform.shape;
    const wanted = this.spec('transmitter').channels;
    if (channels !== wanted) throw new RangeError(`a waveform has ${wanted} channels, not ${channels}`);
    for (const [channel, { data }] of slices(waveform).entries())
      this.world.transmitter(this.name).load(channel, samples, 0, Float32Array.from(data));
  }

  capture({ samples, alignSamples = 1 }: CaptureRequest): TimedSamples {
    const { channels, adcBits } = this.spec('receiver');
    const { startSample, data } = this.world.capture(this.name, samples, alignSamples);
    const timeS = startSample / this.read('receiver').sampleRateHz;
    return { ...converterFormat(adcBits), shape: [channels, samples], timeS, data };
  }

  measure(): SimulatedReading {
    return this.world.measure(this.name);
  }

  advance(seconds: number): void {
    this.world.advance(seconds);
  }
}
