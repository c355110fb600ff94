import { resolveRig, type Rig } from './files/rig.js';
import { locating, YamlFile } from './files/yaml-file.js';
import { partsOfRig, type Parts } from './parts.js';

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
