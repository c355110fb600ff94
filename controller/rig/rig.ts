import { z } from 'zod';
import { azimuthSetting, directionSchema, elementCount } from '../../core/antennas/geometry.js';
import { byContent } from '../../core/memo.js';
import { suggestName } from '../../core/names.js';
import { poseSchema } from '../../core/antennas/pose.js';
import { badSetting, section, validate, validateBoth } from '../../core/validation.js';
import { contactSchema } from '../../drivers/contact.js';
import { identitySchema } from '../../drivers/identity.js';
import { limitsSchema } from '../../drivers/limits.js';
import { locateFiles } from '../../drivers/links/address.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import { antennasOf, hasSourceAntenna, type RoleSpecs } from '../../drivers/roles/roles.js';
import { BEACON } from '../../drivers/roles/scene.js';
import { beaconSchema } from '../../twin/beacon.js';
import type { FileData, TwinConfig } from '../../twin/config.js';
import { faultsSchema, type Faults } from '../../twin/faults/settings.js';
import { checkDrift } from '../../twin/hardware/drift.js';
import { checkImpairments, impairmentsSchema } from '../../twin/hardware/impairments.js';
import { placementErrorsSchema } from '../../twin/hardware/placement.js';
import { checkRoleImpairments } from '../../twin/hardware/role-impairments.js';
import { blockagesSchema, checkBlockages } from '../../twin/scene/blockage.js';
import { antennaNames } from '../../twin/scene/checks.js';
import type { Calibration } from './calibration/file.js';
import { measuredSettings } from './calibration/settings.js';
import { DataFiles } from './data-files.js';
import { partsOfRig, pluginsSetting, type Parts } from './parts.js';
import { withTracedLinkApart } from './rig-copy.js';
import { TwinFiles, type FileNames } from './twin-files.js';
import { locating, YamlFile } from './yaml-file.js';

export const descriptionSetting = z
  .preprocess((text) => text ?? '', z.string())
  .optional()
  .describe('For the log');

const deviceName = z
  .string()
  .regex(/^[A-Za-z][\w-]*$/, 'Start it with a letter, and use only letters, digits, - and _.')
  .refine((name) => name !== 'scene', "That name is the twin's own.");

export const rigSchema = z.strictObject({
  name: z.coerce.string().optional().describe('For the log'),
  description: descriptionSetting,
  plugins: pluginsSetting,
  carrierHz: z
    .number()
    .min(1e3)
    .describe('The carrier for which the arrays were cut, and at which experiments run by default'),
  sampleRateHz: z.number().positive().default(1e6).describe('Of all receivers and transmitters'),
  seed: z.int().default(0).describe("Fixes the twin's hardware errors"),
  devices: z.record(deviceName, section(z.looseObject({}))).describe('By name'),
  scene: section(z.looseObject({})).default({}).describe("The twin's propagation"),
  survey: z
    .strictObject({
      anglesDeg: z.array(azimuthSetting).min(1).optional().describe('For a line array, or azimuths alone'),
      directions: z.array(directionSchema).min(1).optional().describe('Each `{ azimuthDeg, elevationDeg }`'),
    })
    .refine(({ anglesDeg, directions }) => !anglesDeg !== !directions, 'Give either anglesDeg or directions.')
    .optional()
    .describe('Where the sources were surveyed to lie, against which estimates are scored on real hardware'),
});

/** What the devices and the scene have in common. */
const endpointSchema = contactSchema.extend({
  faults: section(faultsSchema).optional().describe("What goes wrong on its twin's link"),
});

export const deviceSchema = endpointSchema.extend({
  driver: z.string().default('native').describe('Its protocol'),
  identity: identitySchema.optional().describe('The `model` and `serial` that the device on its link must give'),
  pose: poseSchema.optional().describe('Where its antennas were surveyed to stand, and which way they face'),
  source: z
    .strictObject({ pose: poseSchema, twin: section(placementErrorsSchema).prefault({}) })
    .optional()
    .describe(
      "The antenna from which a network analyser or a two-port radio sends: its `pose`, and its `twin`'s pattern and survey error",
    ),
  limits: section(limitsSchema).prefault({}).describe('What no experiment may ask of it'),
  fullScaleDbm: z
    .number()
    .optional()
    .describe("Calibrates a receiver: the power at its input that reads 0 dBFS when the receiver's gain is 0 dB"),
  ...measuredSettings.shape,
  twin: section(impairmentsSchema).prefault({}).describe('What its twin gets wrong'),
});

export const sceneSchema = endpointSchema.extend({
  kind: z.string().default('multipath'),
  beacon: beaconSchema.optional().describe('A source on the air that nothing controls'),
  blockages: blockagesSchema
    .optional()
    .describe('Paths that are weaker for a while: `between`, `path`, `startS`, `endS`, `lossDb`'),
});

type EndpointSettings = z.output<typeof endpointSchema>;

/** What a device's calibration and code table come to at one carrier. Its driver is still told only `specs`. */
export interface Measured {
  readonly known: Partial<RoleSpecs>;
  readonly simulated: Partial<RoleSpecs>;
  readonly inUse?: { readonly path: string; readonly calibration: Calibration };
}

/** A device as its file gives it, and what follows from that. It keeps this shape all the way to its driver. */
export interface RigDevice extends Readonly<z.output<typeof deviceSchema>> {
  /** The keys that are its driver's own. */
  readonly settings: Record<string, unknown>;
  readonly specs: Partial<RoleSpecs>;
  /** Once the files that it names have been read. */
  readonly measured?: Measured;
}

export interface Rig extends Omit<z.output<typeof rigSchema>, 'devices' | 'scene'> {
  readonly devices: Readonly<Record<string, RigDevice>>;
  readonly scene: TwinConfig['scene'] & EndpointSettings;
  /** These two only where its twin has traced paths or antenna patterns. */
  readonly fileData?: FileData;
  readonly fileNames?: FileNames;
}

/** For the commands that take a rig and no experiment. */
export async function readRig(path: string): Promise<{ file: YamlFile; parts: Parts; rig: Rig }> {
  const file = await YamlFile.read(path, 'rig');
  const parts = await partsOfRig(file);
  const rig = await locating(
    (key) => file.where(key),
    () => resolveRig(file.value, file, parts),
  );
  return { file, parts, rig };
}

/** Checks a rig, whose value may have been overridden since it was read from `file`, and fills in all defaults. */
export async function resolveRig(
  value: unknown,
  file: YamlFile,
  parts: Parts,
  deviceOf = deviceResolver(file, parts),
  twinFiles = new TwinFiles({ rig: file, data: new DataFiles() }),
): Promise<Rig> {
  const written = withTracedLinkApart(validate(rigSchema, value));
  const devices: Record<string, RigDevice> = {};
  for (const [name, entry] of Object.entries(written.devices)) {
    devices[name] = await deviceOf({ name, entry, designHz: written.carrierHz });
  }

  const kind = parts.scenes.spelling(validate(sceneSchema.shape.kind, written.scene.kind, ['scene', 'kind']));
  const sceneKind = await parts.scenes.load(kind, ['scene', 'kind']);
  const [common, settings] = validateBoth(sceneSchema, sceneKind.settings, written.scene, ['scene']);
  const rig = { ...written, devices, scene: { ...located(common, file), kind, settings } };
  checkCabling(rig);
  checkMounting(rig);
  checkBlockages(common.blockages ?? [], [...antennaNames(devices), ...(common.beacon ? [BEACON] : [])]);
  const config = twinConfigOf(rig);
  sceneKind.check?.(settings, config.devices);
  return { ...rig, ...(await twinFiles.read(config, sceneKind)) };
}

interface WrittenDevice {
  readonly name: string;
  readonly entry: Record<string, unknown>;
  readonly designHz: number;
}

export type DeviceResolver = (written: WrittenDevice) => Promise<RigDevice>;

/** Most points of a sweep change no device. With one resolver, they share each device that is the same. */
export function deviceResolver(file: YamlFile, parts: Parts): DeviceResolver {
  return byContent(async ({ name, entry, designHz }: WrittenDevice) => {
    const path = ['devices', name];
    const driverPath = [...path, 'driver'];
    const driver = await parts.drivers.load(validate(deviceSchema.shape.driver, entry.driver, driverPath), driverPath);
    const [common, settings] = validateBoth(deviceSchema, driver.settings, entry, path);
    if (!common.link) requireEmulator(name, common.driver, parts, 'Give it a link');
    const specs = driver.specs(settings, { name, path, designHz });
    checkImpairments(common.twin, antennasOf(specs), [...path, 'twin']);
    checkRoleImpairments(common.twin, specs, [...path, 'twin']);
    checkDrift(common.twin, specs.beamformer?.chains ?? elementCount(antennasOf(specs).geometry), [...path, 'twin']);
    if (common.fullScaleDbm !== undefined && !specs.receiver) {
      throw badSetting([...path, 'fullScaleDbm'], 'is given, but the device is no receiver.', 'Remove it.');
    }
    return { ...located(common, file), settings, specs };
  });
}

function located<Endpoint extends EndpointSettings>(endpoint: Endpoint, file: YamlFile): Endpoint {
  return { ...endpoint, link: endpoint.link && locateFiles(endpoint.link, (path) => file.resolve(path)) };
}

/** @param otherwise the start of the cure */
export function requireEmulator(name: string, driver: string, { emulators }: Parts, otherwise: string): void {
  if (emulators.has(driver)) return;
  const cure = `${otherwise}, or add an emulator "${driver}" to its plugin.`;
  throw badSetting(['devices', name], `cannot be simulated: the driver "${driver}" has no emulator.`, cure);
}

function checkCabling({ devices, scene }: Rig): void {
  const beamformers = Object.keys(devices).filter((name) => devices[name].specs.beamformer);
  for (const [name, { link, specs }] of Object.entries(devices)) {
    const { receiver } = specs;
    if (scene.link && !link) {
      const cure = 'Give it its link to that twin, or remove scene.link to simulate in memory.';
      throw badSetting(['devices', name], 'has no link, but the scene is served by a twin elsewhere.', cure);
    }
    for (const role of ['receiver', 'meter'] as const) {
      const behind = specs[role]?.behind;
      if (behind === undefined || beamformers.includes(behind)) continue;
      const problem = `is "${behind}", which is no beamformer.`;
      throw badSetting(['devices', name, role, 'behind'], problem, suggestName(behind, beamformers));
    }
    if (receiver?.behind === undefined) continue;
    const path = ['devices', name, 'receiver'];
    const { chains, ifHz } = devices[receiver.behind].specs.beamformer ?? {};
    if (receiver.ifHz !== ifHz) {
      const band = (hertz?: number): string => (hertz ? `an IF of ${hertz / 1e6} MHz` : 'the carrier itself');
      const problem = `is "${receiver.behind}", which delivers ${band(ifHz)}, while this receiver expects ${band(receiver.ifHz)}.`;
      throw badSetting([...path, 'behind'], problem, 'Check the driver of both.');
    }
    if (receiver.channels !== chains) {
      throw badSetting(
        [...path, 'channels'],
        `is ${receiver.channels}.`,
        `Set it to ${chains}: one for each chain of "${receiver.behind}".`,
      );
    }
  }
}

function checkMounting({ devices, scene: { beacon } }: Rig): void {
  if (beacon && !beacon.pose && Object.values(devices).some(({ pose }) => pose)) {
    const cure = 'Give one such as { positionM: [0, 0, 2], facingM: [0, 0, 0] }.';
    throw badSetting(['scene', 'beacon', 'pose'], 'is missing, in a rig whose devices have poses.', cure);
  }
  const loads = Object.entries(devices).flatMap(([name, { specs }]) =>
    hasSourceAntenna(specs) ? [name, sourceOf(name)] : [name],
  );
  for (const [name, { specs, source }] of Object.entries(devices)) {
    if (source && !loads.includes(sourceOf(name))) {
      const cure = 'Set meter.quantity to s21, or give the rig a transmitter in its place.';
      throw badSetting(
        ['devices', name, 'source'],
        'is given, but only a network analyser has one, or a radio that sends and receives on two ports.',
        cure,
      );
    }
    const stray = specs.positioner?.carries.find((load) => !loads.includes(load));
    if (stray === undefined) continue;
    const problem = `names "${stray}", which the rig lacks.`;
    throw badSetting(['devices', name, 'positioner', 'carries'], problem, suggestName(stray, loads));
  }
}

/** A device's roles as procedures see them: with what has been measured of it. */
export function knownSpecs({ specs: written, measured, fullScaleDbm }: RigDevice): Partial<RoleSpecs> {
  const specs = measured?.known ?? written;
  return specs.receiver && fullScaleDbm !== undefined
    ? { ...specs, receiver: { ...specs.receiver, fullScaleDbm } }
    : specs;
}

/** For reaching one linked device without the others. */
export function onlyDevice(rig: Rig, name: string): Rig {
  return { ...rig, devices: { [name]: rig.devices[name] }, scene: { ...rig.scene, link: undefined } };
}

/** The rig as its twin needs it, with nothing about links. */
export function twinConfigOf({ carrierHz, sampleRateHz, seed, devices, scene, fileData }: Rig): TwinConfig {
  const { kind, settings, beacon, blockages } = scene;
  const simulated = Object.entries(devices).map(
    ([name, { driver, settings, specs, measured, pose, source, twin }]) =>
      [name, { driver, settings, specs: measured?.simulated ?? specs, pose, source, impairments: twin }] as const,
  );
  return {
    carrierHz,
    sampleRateHz,
    seed,
    devices: Object.fromEntries(simulated),
    scene: { kind, settings, beacon, blockages },
    fileData,
  };
}

/** By device, with the scene's under `scene`. */
export function faultsOf({ devices, scene }: Rig): Record<string, Faults | undefined> {
  return Object.fromEntries(Object.entries({ ...devices, scene }).map(([name, { faults }]) => [name, faults]));
}

/** The rig in the layout of its file, with every default written out. */
export function writtenForm({ devices, scene: { settings, ...scene }, fileData, fileNames, ...rest }: Rig): object {
  const written = Object.entries(devices).map(
    ([name, { settings, specs, measured, ...common }]) => [name, { ...common, ...settings }] as const,
  );
  return { ...rest, devices: Object.fromEntries(written), scene: { ...scene, ...settings } };
}
