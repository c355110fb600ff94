import type { Command } from 'commander';
import type { z } from 'zod';
import type { Catalog } from '../core/catalog.js';
import { describeSettings } from '../core/schema-docs.js';
import { formatTable } from './output.js';
import { indent } from './result-text.js';

export interface HelpOptions {
  readonly help?: boolean;
}

/**
 * For a command whose first argument names a part: lists the parts in its help, and leaves `--help` to the action,
 * because one part's help needs an import and commander's own cannot wait for that.
 */
export function addCatalogHelp(command: Command, { kind, entries }: Catalog<unknown>): Command {
  const rows = Object.entries(entries).map(([name, { summary }]) => [name, summary]);
  return command
    .helpOption(false)
    .option('-h, --help', `show this help; after a name, that ${kind}'s own`)
    .addHelpText('after', `\n${helpSection('Names', ['name', 'summary'], rows)}`);
}

/** An argument that only `--help` can do without. */
export function required(command: Command, name: string, value: string | undefined): string {
  return value ?? command.error(`error: missing required argument '${name}'`);
}

export function helpSection(title: string, header: readonly string[], rows: readonly (readonly string[])[]): string {
  return `${title}:\n${indent(rows.length > 0 ? formatTable(header, rows) : 'none')}`;
}

export function settingsSection(title: string, schema: z.ZodObject): string {
  const rows = describeSettings(schema).map((doc) => [doc.name, doc.type, doc.default, doc.description]);
  return helpSection(title, ['name', 'type', 'default', 'meaning'], rows);
}
