import type { KeyPath } from '../../../core/errors.js';
import type { Overrides } from '../../../core/overrides.js';
import { isRecord } from '../../../core/validation.js';
import type { YamlFile } from '../../rig/yaml-file.js';

/** Says where a setting was written: on the command line, in the sweep, in the experiment or in the rig. */
export class Origins {
  constructor(
    private readonly experiment: YamlFile,
    private readonly commandLine: Overrides,
    private readonly point?: { readonly index: number; readonly params: Overrides },
  ) {}

  at(index: number, params: Overrides): Origins {
    return new Origins(this.experiment, this.commandLine, { index, params });
  }

  readonly inExperiment = (path: KeyPath): string =>
    this.overridden(path) ?? this.experiment.where(this.byPosition(path));

  inRig(rig: YamlFile): (path: KeyPath) => string {
    return (path) => {
      if (path[0] !== 'scene' && path[0] !== 'devices') return rig.where(path);
      const changed = this.experiment.has(path) && (!rig.has(path) || path.length > (path[0] === 'scene' ? 1 : 2));
      return this.overridden(path) ?? (changed ? this.experiment : rig).where(path);
    };
  }

  private overridden(path: KeyPath): string | undefined {
    const dotted = `${path.join('.')}.`;
    const related = (key: string): boolean => dotted.startsWith(`${key}.`) || `${key}.`.startsWith(dotted);
    const given = Object.keys(this.commandLine).find((key) => related(key) || related(key.replace(/^sweep\./, '')));
    if (given !== undefined) return `--set ${given}`;
    const swept = Object.keys(this.point?.params ?? {}).find(related);
    if (swept === undefined || !this.point) return undefined;
    return this.experiment.where(
      Array.isArray(this.experiment.value.sweep) ? ['sweep', this.point.index, swept] : ['sweep', swept],
    );
  }

  /** Errors name an estimator by its label, and the file has it by its place in a list. */
  private byPosition(path: KeyPath): KeyPath {
    const [group, label, ...rest] = path;
    const { estimators } = this.experiment.value;
    if (group !== 'estimators' || !Array.isArray(estimators)) return path;
    const index = estimators.findIndex((entry) => (isRecord(entry) ? (entry.label ?? entry.use) : entry) === label);
    return index < 0 ? path : [group, index, ...rest];
  }
}
