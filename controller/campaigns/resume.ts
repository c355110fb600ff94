import { existsSync } from 'node:fs';
import { InputError } from '../../core/errors.js';
import { listNames } from '../../core/names.js';
import { version } from '../../core/package.js';
import { DEFAULT_LOG } from '../../db/connection.js';
import { Log, type Campaign, type CampaignReference, type CampaignSummary } from '../../db/log.js';
import { readDoneRuns, readRecipe, wasLeftUnsafe } from '../../db/resumption.js';
import { describeAddress } from '../../drivers/links/naming.js';
import { outsideShard, shardOf } from './cluster/shard.js';
import { YamlFile } from '../rig/yaml-file.js';
import type { Plugin } from '../rig/parts.js';
import { planFrom, type Plan } from './planning/plan.js';
import { requireUnchanged } from '../procedures/program/script.js';
import { requireVouchedCommands } from './planning/programs.js';
import { requireSameFiles, requireSamePlugins, requireSameRig } from './planning/sameness.js';
import { sourcesOf, type Recipe } from './planning/sources.js';
import type { Inventory } from '../open-rig/devices.js';
import { execute, type ExecutionOptions } from './campaign.js';
import type { Events } from '../open-rig/events.js';
import { requireSameDevice } from '../open-rig/identity.js';
import { runsOf } from './running/runner.js';

export interface ResumeOptions extends ExecutionOptions {
  /** The same rig with other links, for devices that have moved. By default the campaign's rig file, or its logged copy. */
  readonly rig?: string;
}

/** Measures the runs that a campaign lacks. A finished campaign is only summarised. */
export async function resumeCampaign(
  reference: CampaignReference = 'latest',
  options: ResumeOptions = {},
): Promise<CampaignSummary> {
  const { db = DEFAULT_LOG } = options;
  const campaign = Log.read({ db }, (log) => log.campaign(reference));
  const { id, status, runs, runsTotal, software } = campaign;
  if (status === 'done') return Log.read({ db }, (log) => log.summary(id));

  const plan = await planAgain(campaign, readRecipe(db, id) as Recipe | undefined, options.rig);
  return execute(
    {
      plan,
      campaign({ inventory }, events) {
        const logged = campaign.devices as unknown as Inventory;
        for (const [name, device] of Object.entries(inventory)) requireSameDevice(name, logged[name], device);
        const message = `Resumed after ${runs} of ${runsTotal} runs. The devices were found as ${JSON.stringify(inventory)}`;
        events.record({ level: 'info', code: 'RESUMED', message });
        if (software.beamrig !== version) {
          events.warn(
            'OTHER_RELEASE',
            `The campaign began on beamrig ${software.beamrig as string}; this is ${version}.`,
          );
        }
        events.unsafe = wasLeftUnsafe(db, id);
        warnOfAddedEstimates(db, id, plan, events);
        return id;
      },
      runs(path) {
        const isDone = readDoneRuns(path, id);
        const isOthers = outsideShard(plan, shardOf(campaign));
        return runsOf(plan, (run) => isOthers(run) || isDone(run));
      },
    },
    options,
  );
}

function warnOfAddedEstimates(db: string, campaign: number, { experiment }: Plan, events: Events): void {
  const logged = Log.read({ db }, (log) => log.estimators(campaign));
  const added = logged.filter((label) => !experiment.estimators.some((entry) => entry.label === label));
  if (added.length === 0) return;
  const problem = `The runs that follow will lack what "beamrig reestimate" added: ${listNames(added)}.`;
  events.warn('PARTLY_REESTIMATED', `${problem} Run it again once the campaign is done.`);
}

/** The experiment always comes from the log. The rig's file, where there is one, says how to reach the devices today. */
async function planAgain({ id, software }: Campaign, recipe: Recipe | undefined, rigPath?: string): Promise<Plan> {
  if (!recipe) {
    const problem = `Campaign ${id} was not run from an experiment, so it cannot be resumed.`;
    throw new InputError({
      code: 'NOT_RESUMABLE',
      problem,
      cure: 'Import its files, or run the program that made it, again.',
    });
  }
  await requireSamePlugins(software.plugins as unknown as Plugin[]);
  await requireSameFiles(recipe.data);
  const scripts = (software.scripts ?? []) as unknown as Plugin[];
  await requireUnchanged(scripts);
  const logged = await planFrom(sourcesOf(recipe));
  await requireVouchedCommands(logged, scripts);
  if (rigPath === undefined && !existsSync(recipe.rig.path)) return withoutPrograms(logged, recipe.rig.path);

  const plan = await planFrom({ ...sourcesOf(recipe), rig: await YamlFile.read(rigPath ?? recipe.rig.path, 'rig') });
  requireSameRig(logged, plan);
  return plan;
}

/** A log may come from anywhere, so a program is started only on the word of a rig file. */
function withoutPrograms(plan: Plan, rigPath: string): Plan {
  const links = plan.points.flatMap(({ rig }) => [rig.scene, ...Object.values(rig.devices)].map(({ link }) => link));
  const program = links.find((link) => link?.kind === 'stdio');
  if (!program) return plan;
  throw new InputError({
    code: 'NOT_RESUMABLE',
    problem: `The campaign's rig starts ${describeAddress(program)}, and its file ${rigPath} is gone. No program is started from a log.`,
    cure: 'Name the rig file with --rig.',
  });
}
