import type { Command } from 'commander';
import { annotate } from '../../db/annotations.js';
import { campaignArgument } from '../campaign-argument.js';
import { logOption, wholeNumber, type LogOptions } from '../options.js';
import { print } from '../output.js';
import { formatNote } from '../summary.js';

function note(campaign: string, words: string[], options: LogOptions & { readonly remove?: number }): void {
  const { id, notes } = annotate(campaign, {
    db: options.db,
    notes: words.length > 0 ? [words.join(' ')] : [],
    removeNotes: options.remove === undefined ? [] : [options.remove],
  });
  const heading = `Campaign ${id}${notes.length > 0 ? '' : ': no notes'}`;
  print(options, { campaign: id, notes }, () => [heading, ...notes.map(formatNote)].join('\n  '));
}

export function define(command: Command): void {
  command
    .addArgument(campaignArgument())
    .argument('[text...]', 'the note; with none, the notes are only printed')
    .option('--remove <id>', 'delete the note of this number', wholeNumber(1))
    .addOption(logOption())
    .action(note);
}
