import type { Command } from 'commander';
import type { CatalogEntry } from '../core/catalog.js';

export interface CommandModule {
  /** Declares the command's arguments, options and action. */
  readonly define: (command: Command) => void | Promise<void>;
}

export const commands: Readonly<Record<string, CatalogEntry<CommandModule>>> = {};
