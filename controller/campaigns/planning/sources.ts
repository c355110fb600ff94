/** The files that a campaign is planned from, and the copy of them that its log keeps. */
import { resolve } from 'node:path';
import { parse, stringify } from 'yaml';
import type { Overrides } from '../../../core/overrides.js';
import { DataFiles, type RigFiles } from '../../rig/data-files.js';
import { YamlFile } from '../../rig/yaml-file.js';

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

export interface Sources extends RigFiles, Additions {
  readonly experiment: YamlFile;
  readonly set: Overrides;
  /** Set where they come from a recipe, whose campaign has begun. */
  readonly hasBegun?: boolean;
}

export function namesPlugins({ experiment, rig, set, plugins }: Sources): boolean {
  return [experiment.value.plugins, rig.value.plugins, set.plugins, plugins].flat().some(Boolean);
}

export function recipeOf({ experiment, rig, set, data, hasBegun, ...additions }: Sources): Recipe {
  const logged = ({ path, value }: YamlFile): LoggedYaml => ({ path: resolve(path), yaml: toYaml(value) });
  return { experiment: logged(experiment), rig: logged(rig), set: toYaml(set), data: data.used, ...additions };
}

export function sourcesOf({ experiment, rig, set, data, ...additions }: Recipe): Sources {
  return {
    experiment: YamlFile.parse(experiment.yaml, experiment.path, 'experiment'),
    rig: YamlFile.parse(rig.yaml, rig.path, 'rig'),
    set: parse(set) as Overrides,
    data: new DataFiles(data),
    hasBegun: true,
    ...additions,
  };
}

const toYaml = (value: unknown): string => stringify(value, { aliasDuplicateObjects: false });
