/** Puts the calibrations and code tables that a rig names into what its procedures and its twin are told. */
import { InputError, type KeyPath } from '../../../core/errors.js';
import { RecentValues } from '../../../core/memo.js';
import type { Overrides } from '../../../core/overrides.js';
import { badSetting } from '../../../core/validation.js';
import { elementsByPort } from '../../../drivers/roles/antennas.js';
import type { CodeTable, PhaseStates } from '../../../drivers/roles/code-table.js';
import type { RoleSpecs } from '../../../drivers/roles/roles.js';
import type { ReflectionTable } from '../../../drivers/roles/surface.js';
import type { Impairments } from '../../../twin/hardware/impairments.js';
import type { Measured, Rig, RigDevice } from '../rig.js';
import type { RigFiles } from '../data-files.js';
import { readCodeTable, readSurfaceStates } from './code-table.js';
import { gainsOf, hasShape, readCalibration, type Calibration } from './file.js';
import { mirroredWiring, shapeOf } from './layout.js';

type Specs = Partial<RoleSpecs>;

const NO_CHAIN_ERRORS = { chainGainDb: [], chainPhaseDeg: [] };
const NO_ELEMENT_ERRORS = {
  gainErrorDb: 0,
  phaseErrorDeg: 0,
  shifterGainErrorDb: 0,
  shifterPhaseErrorDeg: 0,
  trimmedLines: false,
  deadElements: [],
};

export class MeasuredFiles {
  private readonly tables = new RecentValues<string, Promise<PhaseStates>>(256);
  private readonly surfaces = new RecentValues<string, Promise<ReflectionTable>>(16);
  private readonly calibrations = new RecentValues<string, Promise<Calibration>>(64);

  constructor(private readonly sources: RigFiles) {}

  async applyTo(rig: Rig, carrierHz: number): Promise<Rig> {
    const devices: Record<string, RigDevice> = {};
    for (const [name, device] of Object.entries(rig.devices)) {
      // The chains' offsets are part of the calibration that a twin is given.
      const fed = rig.devices[device.specs.receiver?.behind ?? name].twin.calibration;
      const own = fed ? { ...device, twin: { ...device.twin, ...NO_CHAIN_ERRORS } } : device;
      devices[name] = await this.applyToDevice(own, ['devices', name], carrierHz);
    }
    return { ...rig, devices };
  }

  private async applyToDevice(device: RigDevice, path: KeyPath, carrierHz: number): Promise<RigDevice> {
    const { specs, calibration: named, codeTable } = device;
    let { twin } = device;
    if (!named && !codeTable && !twin.calibration && !twin.codeTable) return device;

    let known = await this.withTable(specs, codeTable, [...path, 'codeTable'], carrierHz);
    let simulated = twin.codeTable
      ? await this.withTable(specs, twin.codeTable, [...path, 'twin', 'codeTable'], carrierHz)
      : known;
    const inUse = named ? await this.read(named.file, specs, [...path, 'calibration']) : undefined;
    if (inUse) known = calibrated(known, inUse.calibration, named?.equalize);
    if (twin.calibration) {
      const { calibration } = await this.read(twin.calibration, specs, [...path, 'twin', 'calibration']);
      simulated = imitating(simulated, calibration);
      twin = replacedErrors(twin, calibration);
    }
    return { ...device, twin, measured: { known, simulated, inUse } };
  }

  private async withTable(
    specs: Specs,
    table: CodeTable | null | undefined,
    path: KeyPath,
    carrierHz: number,
  ): Promise<Specs> {
    if (!table) return specs;
    const { beamformer, surface } = specs;
    if (surface && !beamformer) {
      const request = { table, bits: surface.bits, carrierHz, path };
      const states = await this.surfaces.get(JSON.stringify(request), () => readSurfaceStates(request, this.sources));
      return { ...specs, surface: { ...surface, ...states } };
    }
    if (!beamformer) throw badSetting(path, 'is given, but the device has no beamformer or surface.', 'Remove it.');
    const request = { table, bits: beamformer.phaseBits, carrierHz, path };
    const phaseStates = await this.tables.get(JSON.stringify(request), () => readCodeTable(request, this.sources));
    return { ...specs, beamformer: { ...beamformer, phaseStates } };
  }

  private async read(file: string, { beamformer, receiver }: Specs, key: KeyPath): Promise<Measured['inUse'] & object> {
    const spec = beamformer ?? (receiver?.behind === undefined ? receiver : undefined);
    if (!spec) throw badSetting(key, 'is given, but the device has no array.', 'Give it to the beamformer in front.');
    const path = this.sources.rig.resolve(file);
    const calibration = await this.calibrations
      .get(path, () => this.sources.data.read(path, readCalibration))
      .catch((error: unknown) => {
        throw error instanceof InputError ? new InputError({ ...error, path: key }) : error;
      });
    const cure = 'Measure this array with "beamrig calibrate".';
    const [chains, ports] = shapeOf(spec);
    if (!hasShape(calibration, [chains, ports])) {
      throw badSetting(key, `names ${file}, which is not of ${chains} chains with ${ports} elements each.`, cure);
    }
    const wirings = [elementsByPort(spec), mirroredWiring(spec)].map(String);
    if (calibration.wiring && !wirings.includes(String(calibration.wiring))) {
      throw badSetting(key, `names ${file}, which was measured with another wiring.`, cure);
    }
    return { path, calibration };
  }
}

/** A dead element keeps its nominal weight: it then reads as an element that hears nothing, and costs no rank. */
function calibrated(specs: Specs, calibration: Calibration, equalize?: boolean): Specs {
  const { beamformer, receiver } = specs;
  const { wiring, lagging } = calibration;
  const found = { gains: [...gainsOf(calibration, 1).data], ...(wiring && { wiring }) };
  if (beamformer) return { ...specs, beamformer: { ...beamformer, ...found, lagging, equalize } };
  return { ...specs, receiver: receiver && { ...receiver, ...found } };
}

function imitating(specs: Specs, calibration: Calibration): Specs {
  const { beamformer, receiver } = specs;
  const gains = [...gainsOf(calibration, 0).data];
  if (beamformer) return { ...specs, beamformer: { ...beamformer, gains, lagging: calibration.lagging } };
  return { ...specs, receiver: receiver && { ...receiver, gains } };
}

function replacedErrors(impairments: Impairments, { wiring }: Calibration): Impairments {
  return { ...impairments, ...NO_ELEMENT_ERRORS, wiring };
}

/** The keys of a rig that name such files, with new paths, for a copy of it in another folder. */
export function measuredFilePaths({ devices }: Rig, locate: (path: string) => string): Overrides {
  const paths: Record<string, unknown> = {};
  const located = (table: CodeTable): CodeTable => ({ ...table, files: locate(table.files) });
  for (const [name, { calibration, codeTable, twin }] of Object.entries(devices)) {
    const at = `devices.${name}`;
    if (calibration) paths[`${at}.calibration`] = { ...calibration, file: locate(calibration.file) };
    if (codeTable) paths[`${at}.codeTable`] = located(codeTable);
    if (twin.calibration) paths[`${at}.twin.calibration`] = locate(twin.calibration);
    if (twin.codeTable) paths[`${at}.twin.codeTable`] = located(twin.codeTable);
  }
  return paths;
}
