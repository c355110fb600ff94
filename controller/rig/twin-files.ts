/** The files that a rig names for its twin. The controller reads them, and the twin is sent what they hold. */
import { RecentValues } from '../../core/memo.js';
import type { Overrides } from '../../core/overrides.js';
import { sourceOf } from '../../drivers/roles/meter.js';
import { loadFile } from '../../formats/load.js';
import type { FileData, TwinConfig } from '../../twin/config.js';
import { loadPattern } from '../../twin/hardware/pattern-setting.js';
import type { SceneFiles, SceneKind } from '../../twin/scene/scene.js';
import type { RigFiles } from './data-files.js';

/** By the dotted key that names them, as they are written. */
export type FileNames = Readonly<Record<string, string | readonly string[]>>;

/** The points of a sweep share one of these, and with it what has been read. */
export class TwinFiles {
  private readonly known = new RecentValues<string, Promise<unknown>>(64);

  constructor(private readonly sources: RigFiles) {}

  async read(rig: TwinConfig, kind: SceneKind): Promise<{ fileData?: FileData; fileNames?: FileNames }> {
    const { rig: rigFile, data } = this.sources;
    const fileNames: Record<string, FileNames[string]> = {};
    const files: SceneFiles = {
      locate(key, names) {
        fileNames[key.join('.')] = names;
        return [names].flat().map((name) => rigFile.resolve(name));
      },
      load: (path) => data.read(path, loadFile),
      once: <Value>(key: unknown, read: () => Promise<Value>) =>
        this.known.get(JSON.stringify(key), read) as Promise<Value>,
    };
    const scene = await kind.load?.(rig.scene.settings, files, rig.carrierHz);
    const patterns: FileData['patterns'][number][] = [];
    for (const [name, { impairments, source }] of Object.entries(rig.devices)) {
      const antennas = [
        { name, key: ['devices', name, 'twin', 'pattern'], setting: impairments.pattern },
        { name: sourceOf(name), key: ['devices', name, 'source', 'twin', 'pattern'], setting: source?.twin.pattern },
      ];
      for (const { name, key, setting } of antennas) {
        if (setting) patterns.push({ name, data: await loadPattern(setting, key, files, rig.carrierHz) });
      }
    }
    return scene === undefined && patterns.length === 0 ? {} : { fileData: { scene, patterns }, fileNames };
  }
}

/** The keys of a rig that name such files, with new paths, for a copy of it in another folder. */
export function twinFilePaths(
  { fileNames = {} }: { readonly fileNames?: FileNames },
  locate: (path: string) => string,
): Overrides {
  return Object.fromEntries(
    Object.entries(fileNames).map(([key, names]) => [
      key,
      typeof names === 'string' ? locate(names) : names.map(locate),
    ]),
  );
}
