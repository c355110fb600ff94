import { readFile, rename, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { stringify } from 'yaml';
import { codeOf, InputError } from '../core/errors.js';
import { applyOverrides } from '../core/overrides.js';
import { validate } from '../core/validation.js';
import { mqttSchema, type Address } from '../drivers/links/address.js';
import { serve, type Offer, type ServedTwin } from '../twin/serve/serve.js';
import { createTwin } from '../twin/twin.js';
import { resolveRig, twinConfigOf } from './files/rig.js';
import { locating, YamlFile } from './files/yaml-file.js';
import { partsOfRig } from './parts.js';

const HEADER = '# Written by "beamrig twin". Its links last as long as that twin runs.\n';

export interface TwinOptions {
  /** Where to write a rig file that reaches the twin. */
  readonly writeRig: string;
  /** By default each device's usual link, or MQTT where there is a `broker`. */
  readonly over?: Address['kind'];
  /** The URL of a broker to use in place of the embedded one. */
  readonly broker?: string;
  /** PEM certificates by which to trust that broker. */
  readonly caFile?: string;
}

export interface RunningTwin extends Omit<ServedTwin, 'addresses'> {
  /** By device, with the scene's under `scene`. */
  readonly links: Readonly<Record<string, Address>>;
}

/** Serves the twin of every device in a rig, real or not, until it is closed. */
export async function serveTwin(
  rigPath: string,
  { writeRig, broker, caFile, over = broker ? 'mqtt' : undefined }: TwinOptions,
): Promise<RunningTwin> {
  if (broker !== undefined && over !== 'mqtt') {
    throw new InputError({
      code: 'USAGE',
      problem: `A broker is of no use over ${over}.`,
      cure: 'Leave out --broker, or serve --over mqtt.',
    });
  }
  const url = validate(mqttSchema.shape.url.optional(), broker, ['--broker']);
  const file = await YamlFile.read(rigPath, 'rig');
  const parts = await partsOfRig(file);
  const rig = await locating(
    (path) => file.where(path),
    () => resolveRig(file.value, file, parts),
  );
  await requireReplaceable(writeRig, rigPath);

  const twin = await createTwin(twinConfigOf(rig), parts);
  const offers: Offer[] = [{ name: 'scene', endpoint: twin.scene, over: over ?? 'serial' }];
  for (const [name, endpoint] of twin.devices) {
    offers.push({ name, endpoint, over: over ?? (await parts.emulators.load(rig.devices[name].driver)).usualLink });
  }
  const { addresses, ...served } = await serve(
    offers,
    url === undefined ? undefined : { url, caFile: caFile && resolve(caFile) },
  );
  const links = Object.fromEntries(offers.map(({ name }, index) => [name, addresses[index]]));

  const changes = Object.entries(links).map(
    ([name, link]) => [name === 'scene' ? 'scene.link' : `devices.${name}.link`, link] as const,
  );
  const plugins = parts.plugins.length > 0 ? { plugins: parts.plugins.map(({ path }) => path) } : {};
  try {
    await writeWhole(
      writeRig,
      HEADER + stringify(applyOverrides(file.value, { ...Object.fromEntries(changes), ...plugins })),
    );
  } catch (cause) {
    await served.close();
    throw new InputError({
      code: 'FILE_UNWRITABLE',
      problem: `Cannot write ${writeRig}: ${codeOf(cause)}.`,
      cure: 'Check that its folder exists.',
      cause,
    });
  }
  return { ...served, links };
}

async function requireReplaceable(path: string, rigPath: string): Promise<void> {
  const present = await readFile(path, 'utf8').catch(() => '');
  if (resolve(path) !== resolve(rigPath) && (present === '' || present.startsWith(HEADER))) return;
  throw new InputError({
    code: 'FILE_EXISTS',
    problem: `--write-rig would overwrite ${path}, which may be your own.`,
    cure: 'Name another file.',
  });
}

/** A script that waits for the file never sees half of it. */
async function writeWhole(path: string, text: string): Promise<void> {
  const draft = `${path}.${process.pid}.tmp`;
  await writeFile(draft, text);
  await rename(draft, path);
}
