import { Argument, type Command } from 'commander';
import { Log } from '../db/log.js';

export function campaignArgument(): Argument {
  return new Argument('[campaign]', 'an id, a name (its newest campaign) or "latest"').default('latest');
}

/** The campaign of the run that `--run` names, where none was typed: a run's id is unique in its log. */
export function impliedCampaign(command: Command): number | undefined {
  const { db, run } = command.opts<{ db: string; run?: number | string }>();
  if (run === undefined || command.args.length > 0) return undefined;
  return Log.read({ db }, (log) => log.run(Number(run))?.campaign);
}
