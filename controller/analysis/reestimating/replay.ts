/** Gives estimators a logged campaign's runs as they would have had them when it was measured. */
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError, type Warn } from '../../../core/errors.js';
import { sha256Hex } from '../../../core/hash.js';
import { fromJsonText, type JsonObject } from '../../../core/json.js';
import { RecentValues } from '../../../core/memo.js';
import { applyOverrides } from '../../../core/overrides.js';
import { validate } from '../../../core/validation.js';
import { noCaptures } from '../../../db/export/groups.js';
import type { RunId } from '../../../db/records.js';
import type { Snapshot } from '../../../db/snapshot.js';
import { IMPORT } from '../importing/imported.js';
import type { Fields } from '../../metrics/metric.js';
import { builtInParts, withPlugins, type Parts, type Plugin } from '../../rig/parts.js';
import { estimatorListSchema, type EstimatorEntry } from '../../procedures/estimator-entry.js';
import type { Capture } from '../../procedures/procedure.js';
import type { Truth } from '../../campaigns/running/scoring.js';
import {
  importedInputSource,
  procedureInputSource,
  type EstimatorInput,
  type InputSource,
  type RunData,
} from './input-sources.js';

/** An estimator as the user asks for it: by its name in the catalog, or by its label in the campaign. */
export interface EstimatorRequest {
  readonly name?: string;
  readonly settings: Fields;
}

export interface ReplayOptions {
  /** Modules to load besides those that the campaign used. */
  readonly plugins?: readonly string[];
  readonly warn: Warn;
}

export interface ReplayedRun extends RunId, RunData {
  readonly id: number;
}

export class Replay {
  private readonly setupIds: readonly number[];
  private readonly setups = new RecentValues<number, object>(4);
  /** The estimators that the campaign was run with. */
  private readonly logged: readonly EstimatorEntry[];

  static async open(snapshot: Snapshot, { plugins = [], warn }: ReplayOptions): Promise<Replay> {
    const { experiment, software } = snapshot.campaign;
    const [anyCapture] = snapshot.captures();
    if (!anyCapture) throw noCaptures(snapshot, 'Estimators need them: run it with "keep: all".');
    const named = plugins.map((path) => resolve(path));
    const parts = await withPlugins(builtInParts, [...(await unchangedPlugins(software, named, warn)), ...named]);
    const inputSource =
      experiment.procedure === IMPORT
        ? importedInputSource(parts, warn)
        : procedureInputSource(await parts.procedures.load(experiment.procedure as string), parts);
    return new Replay(snapshot, parts, inputSource);
  }

  private constructor(
    readonly snapshot: Snapshot,
    readonly parts: Parts,
    private readonly inputSource: InputSource,
  ) {
    this.setupIds = snapshot.setupIds();
    this.logged = validate(estimatorListSchema, snapshot.campaign.experiment.estimators ?? []);
  }

  /** By point. It refuses an estimator that cannot take what some point recorded. */
  async inputsByPoint({ name, settings }: EstimatorRequest): Promise<EstimatorInput[]> {
    const distinct = new Map<string, EstimatorInput>();
    const inputsByPoint: EstimatorInput[] = [];
    for (const [point, params] of this.snapshot.campaign.points.entries()) {
      const entry = name === undefined ? undefined : this.entryAt(name, params, settings);
      const key = JSON.stringify([this.setupIds[point], entry]);
      const input = distinct.get(key) ?? (await this.inputSource(entry, this.setupAt(point)));
      distinct.set(key, input);
      inputsByPoint.push(input);
    }
    return inputsByPoint;
  }

  /** Those that are done, in order of point and trial. */
  *runs(): Generator<ReplayedRun> {
    const { snapshot } = this;
    const rows = snapshot.rows<RunId & { id: number; truth: string | null }>(
      `SELECT id, point, trial, truth FROM runs WHERE campaign_id = ? AND status = 'done' ORDER BY point, trial`,
    );
    for (const { truth, ...run } of rows) {
      const captures = snapshot.capturesOfRun(run.id).map((facts) => {
        return { ...facts, state: snapshot.document(facts.stateId), data: snapshot.samples(facts.id) } as Capture;
      });
      yield { ...run, captures, setup: this.setupAt(run.point), truth: this.truthOf(truth, captures) };
    }
  }

  private truthOf(json: string | null, captures: readonly Capture[]): Truth {
    const devices = this.snapshot.campaign.devices as Record<string, { simulated?: boolean } | undefined>;
    const simulated = json !== null && captures.every(({ device }) => devices[device]?.simulated);
    return { values: fromJsonText(json ?? '{}') as Fields, simulated };
  }

  private setupAt(point: number): object {
    const id = this.setupIds[point];
    return this.setups.get(id, () => fromJsonText(this.snapshot.documentText(id)) as object);
  }

  /** A logged estimator starts from the settings that it had at that point, swept ones included. */
  private entryAt(name: string, params: JsonObject, changes: Fields): EstimatorEntry {
    const entry = this.logged.find(({ label }) => label === name) ?? { use: name, label: name, settings: {} };
    const prefix = `estimators.${name}.`;
    const swept = Object.entries(params).flatMap(([key, value]) =>
      key.startsWith(prefix) ? [[key.slice(prefix.length), value] as const] : [],
    );
    const { data = entry.data, ...own } = changes;
    if (data !== undefined && typeof data !== 'string') {
      throw new InputError({ code: 'BAD_SETTING', problem: 'data is not a name.', cure: 'It must name a dataset.' });
    }
    return { ...entry, data, settings: { ...applyOverrides(entry.settings, Object.fromEntries(swept)), ...own } };
  }
}

/** A log may come from anywhere, so a path in it is loaded only if it still holds the very code that was logged. */
async function unchangedPlugins(software: JsonObject, named: readonly string[], warn: Warn): Promise<string[]> {
  const paths: string[] = [];
  for (const { path, sha256 } of (software.plugins ?? []) as unknown as Plugin[]) {
    const found = await readFile(path).then(sha256Hex, () => undefined);
    if (found === sha256) paths.push(path);
    else if (named.length === 0) {
      warn(
        'PLUGIN_LEFT_OUT',
        `The campaign's plugin ${path} has changed or is gone. If it is needed, name it with --plugin.`,
      );
    }
  }
  return paths;
}
