import { existsSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, InputError } from '../core/errors.js';
import { packageFolder } from '../core/package.js';

export interface InitOptions {
  /** Writes a copy of the folder `examples` in place of the two files, so that the manual's commands run there. */
  readonly examples?: boolean;
}

/** Writes `experiment.yaml` and `rig.yaml` into a folder, unless either is there already, and gives their paths. */
export async function initProject(
  folder: string,
  { examples }: InitOptions = {},
): Promise<Record<'experiment' | 'rig', string>> {
  const source = examples ? packageFolder : join(packageFolder, 'examples', 'starter');
  const names = examples ? ['examples'] : ['experiment.yaml', 'rig.yaml'];
  const cure = 'Name another folder.';
  const taken = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken) throw new InputError({ code: 'FILE_EXISTS', problem: `${taken} exists already.`, cure });
  try {
    for (const name of names) {
      await cp(join(source, name), join(folder, name), { recursive: true, force: false, errorOnExist: true });
    }
  } catch (cause) {
    const problem = `Cannot write in ${folder}: ${codeOf(cause)}.`;
    throw new InputError({ code: 'FILE_UNWRITABLE', problem, cure, cause });
  }
  const starter = examples ? join(folder, 'examples', 'starter') : folder;
  return { experiment: join(starter, 'experiment.yaml'), rig: join(starter, 'rig.yaml') };
}
