/** The files that a campaign is planned from, and the copy of them that its log keeps. */
import { existsSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { parse, stringify } from 'yaml';
import type { Overrides } from '../../core/overrides.js';
import { YamlFile } from '../files/yaml-file.js';

/** Written anew from the file's value, so that its comments stay out of the log. JSON would lose `.inf`. */
type LoggedYaml = { readonly path: string; readonly yaml: string };

/** What the command line adds to the two files, apart from `--set`. */
type Additions = { readonly plugins?: readonly string[]; readonly twin?: boolean };

export type Recipe = Additions & {
  readonly experiment: LoggedYaml;
  readonly rig: LoggedYaml;
  /** As YAML. */
  readonly set: string;
  /** In base64, by path. */
  readonly data: Readonly<Record<string, string>>;
};

/** Reads the codebooks, tables and calibrations that a plan names, and remembers their bytes. */
export class DataFiles {
  readonly used: Record<string, string> = {};

  /** @param logged stands in for the files that no longer exist */
  constructor(private readonly logged: Recipe['data'] = {}) {}

  async read<Contents>(path: string, reader: (path: string) => Promise<Contents>): Promise<Contents> {
    if (path in this.logged && !existsSync(path)) {
      this.used[path] = this.logged[path];
      return this.readLogged(path, reader);
    }
    const contents = await reader(path);
    this.used[path] ??= await readFile(path, 'base64');
    return contents;
  }

  /** The names in a folder. Where the log has files from it, only those count. */
  async list(folder: string): Promise<string[]> {
    const logged = Object.keys(this.logged).filter((path) => dirname(path) === folder);
    return logged.length > 0 ? logged.map((path) => basename(path)) : readdir(folder).catch(() => []);
  }

  private async readLogged<Contents>(path: string, reader: (path: string) => Promise<Contents>): Promise<Contents> {
    const folder = await mkdtemp(join(tmpdir(), 'beamrig-'));
    try {
      const copy = join(folder, basename(path));
      await writeFile(copy, this.logged[path], 'base64');
      return await reader(copy);
    } finally {
      await rm(folder, { recursive: true });
    }
  }
}

export interface Sources extends Additions {
  readonly experiment: YamlFile;
  readonly rig: YamlFile;
  readonly set: Overrides;
  readonly data: DataFiles;
}

export function namesPlugins({ experiment, rig, set, plugins }: Sources): boolean {
  return [experiment.value.plugins, rig.value.plugins, set.plugins, plugins].flat().some(Boolean);
}

export function recipeOf({ experiment, rig, set, data, ...additions }: Sources): Recipe {
  const logged = ({ path, value }: YamlFile): LoggedYaml => ({ path: resolve(path), yaml: toYaml(value) });
  return { experiment: logged(experiment), rig: logged(rig), set: toYaml(set), data: data.used, ...additions };
}

export function sourcesOf({ experiment, rig, set, data, ...additions }: Recipe): Sources {
  return {
    experiment: YamlFile.parse(experiment.yaml, experiment.path, 'experiment'),
    rig: YamlFile.parse(rig.yaml, rig.path, 'rig'),
    set: parse(set) as Overrides,
    data: new DataFiles(data),
    ...additions,
  };
}

const toYaml = (value: unknown): string => stringify(value, { aliasDuplicateObjects: false });
