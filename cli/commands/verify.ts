import type { Command } from 'commander';
import { count } from '../../db/summary-tables.js';
import { verifyLog, type Verification } from '../../db/verify.js';
import { logOption, type LogOptions } from '../options.js';
import { print, printable } from '../output.js';

export function define(command: Command): void {
  command.addOption(logOption()).action((options: LogOptions) => {
    const verification = verifyLog({ db: options.db });
    print(options, verification, () => format(options.db, verification));
    if (!verification.ok) process.exitCode = 1;
  });
}

function format(path: string, { ok, captures, damaged, damage }: Verification): string {
  if (ok) return `${path} is sound, and its ${count(captures, 'capture')} too.`;
  const more = damaged > damage.length ? [`… and ${damaged - damage.length} more.`] : [];
  return [
    `${path} is damaged. Restore a copy, or leave out what is named here.`,
    ...damage.map(printable),
    ...more,
  ].join('\n  ');
}
