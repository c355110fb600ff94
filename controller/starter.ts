import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, InputError } from '../core/errors.js';
import { packageFolder } from '../core/package.js';

/** Writes `experiment.yaml` and `rig.yaml` into a folder, unless either is there already. */
export async function initProject(folder: string): Promise<Record<'experiment' | 'rig', string>> {
  const names = ['experiment.yaml', 'rig.yaml'];
  const [experiment, rig] = names.map((name) => join(folder, name));
  const taken = [experiment, rig].find((path) => existsSync(path));
  if (taken)
    throw new InputError({ code: 'FILE_EXISTS', problem: `${taken} exists already.`, cure: 'Name another folder.' });
  try {
    await mkdir(folder, { recursive: true });
    for (const name of names) {
      await writeFile(join(folder, name), await readFile(join(packageFolder, 'examples', 'starter', name)), {
        flag: 'wx',
      });
    }
  } catch (cause) {
    throw new InputError({
      code: 'FILE_UNWRITABLE',
      problem: `Cannot write in ${folder}: ${codeOf(cause)}.`,
      cure: 'Name another folder.',
      cause,
    });
  }
  return { experiment, rig };
}
