import { InvalidArgumentError, Option, type Command } from 'commander';
import { runPlan } from '../../controller/campaigns/campaign.js';
import { planFrom, readSources } from '../../controller/campaigns/planning/plan.js';
import { namesPlugins } from '../../controller/campaigns/planning/sources.js';
import { dryRun } from '../../controller/campaigns/dry-run/dry-run.js';
import type { Shard } from '../../db/records.js';
import { progressOption } from '../progress.js';
import { executeAndReport, waitOption, workersOption, type ExecuteOptions } from '../executing.js';
import { addExperimentOptions, experimentOptionsOf, type ExperimentOptions } from '../experiment-options.js';
import { formatForecast } from '../forecast.js';
import { logOption } from '../options.js';
import { print, printWarning } from '../output.js';

interface Options extends ExecuteOptions, ExperimentOptions {
  readonly dryRun?: boolean;
  readonly shard?: Shard;
}

export function define(command: Command): void {
  addExperimentOptions(command)
    .option('--dry-run', "try a few runs on the rig's twin, and print the expected duration and size")
    .addOption(workersOption())
    .addOption(waitOption())
    .addOption(shardOption())
    .addOption(logOption())
    .addOption(progressOption())
    .action(async (experiment: string, options: Options) => {
      const chosen = experimentOptionsOf(options);
      if (options.dryRun) {
        const forecast = await dryRun(experiment, { ...chosen, onWarning: printWarning });
        return print(options, forecast, () => formatForecast(forecast));
      }
      const sources = await readSources(experiment, chosen);
      return executeAndReport(options, namesPlugins(sources), async (common) =>
        runPlan(await planFrom(sources, common.onPlanning), { ...common, ...chosen, shard: options.shard }),
      );
    });
}

function shardOption(): Option {
  const description = 'measure only part i of n, counting from 0; "beamrig merge" joins the parts';
  return new Option('--shard <i/n>', description).argParser(parseShard).conflicts('dryRun');
}

function parseShard(text: string): Shard {
  const match = /^(\d+)\/(\d+)$/.exec(text);
  if (!match) throw new InvalidArgumentError('Write it as I/N, where I counts from 0: the first of four is 0/4.');
  return { index: Number(match[1]), count: Number(match[2]) };
}
