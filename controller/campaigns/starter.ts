import { existsSync } from 'node:fs';
import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, InputError } from '../../core/errors.js';
import { packageFolder } from '../../core/package.js';

export interface InitOptions {
  /** Writes a copy of the folder `examples` in place of the two files, so that the manual's commands run there. */
  readonly examples?: boolean;
}

/** Writes `experiment.yaml` and `rig.yaml` into a folder, unless either is there already, and gives their paths. */
export async function initProject(
  folder: string,
  { examples }: InitOptions = {},
): Promise<Record<'experiment' | 'rig', string>> {
  const names = examples ? ['examples'] : ['experiment.yaml', 'rig.yaml'];
  const cure = 'Name another folder.';
  const taken = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken) throw new InputError({ code: 'FILE_EXISTS', problem: `${taken} exists already.`, cure });
  try {
    await (examples ? copyExamples(folder) : writeStarter(folder));
  } catch (cause) {
    const problem = `Cannot write in ${folder}: ${codeOf(cause)}.`;
    throw new InputError({ code: 'FILE_UNWRITABLE', problem, cure, cause });
  }
  const starter = examples ? join(folder, 'examples', 'starter') : folder;
  return { experiment: join(starter, 'experiment.yaml'), rig: join(starter, 'rig.yaml') };
}

async function copyExamples(folder: string): Promise<void> {
  const options = { recursive: true, force: false, errorOnExist: true };
  await cp(join(packageFolder, 'examples'), join(folder, 'examples'), options);
}

/** The schemas are copied too, so that editors find them offline, and wherever the folder is moved. */
async function writeStarter(folder: string): Promise<void> {
  await cp(join(packageFolder, 'dist', 'schemas'), join(folder, '.schemas'), { recursive: true });
  for (const kind of ['experiment', 'rig']) {
    const text = await readFile(join(packageFolder, 'examples', 'starter', `${kind}.yaml`), 'utf8');
    const modeline = `# yaml-language-server: $schema=.schemas/${kind}.json`;
    await writeFile(join(folder, `${kind}.yaml`), `${modeline}\n${text}`, { flag: 'wx' });
  }
}
