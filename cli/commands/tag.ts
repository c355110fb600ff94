import type { Command } from 'commander';
import { annotate } from '../../db/annotations.js';
import { campaignArgument } from '../campaign-argument.js';
import { logOption, type LogOptions } from '../options.js';
import { print } from '../output.js';

function tag(campaign: string, given: string[], options: LogOptions & { readonly remove?: boolean }): void {
  const { id, tags } = annotate(campaign, {
    db: options.db,
    ...(options.remove ? { removeTags: given } : { tags: given }),
  });
  print(options, { campaign: id, tags }, () => `Campaign ${id}: ${tags.join(', ') || 'no tags'}`);
}

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .argument('[tags...]', 'single words; with none, the tags are only printed')
    .option('--remove', 'take these tags off')
    .addOption(logOption())
    .action(tag);
}
