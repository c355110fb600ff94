// Writes down, under test/contract/, what users' scripts rely on, so that a change to it shows in a diff.
// With --check, it fails if anything differs from what is written there.
import { Command } from 'commander';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { commands } from '../dist/cli/commands.js';
import { buildDashboard } from '../dist/dashboard/server.js';
import { openForWriting } from '../dist/db/connection.js';
import { rollUpDeclarations } from './declarations.js';

function optionLine({ flags, argChoices, defaultValue }) {
  const byDefault = defaultValue !== undefined && `= ${JSON.stringify(defaultValue)}`;
  return ['  ', flags, argChoices?.join('|'), byDefault].filter(Boolean).join(' ');
}

async function commandsAndFlags() {
  const blocks = [];
  for (const [name, { load }] of Object.entries(commands)) {
    const command = new Command(name);
    await (await load()).define(command);
    blocks.push(`${name} ${command.usage()}`, ...command.options.map(optionLine).sort());
  }
  return blocks.join('\n');
}

async function routes() {
  const app = buildDashboard('unused.db', { host: '127.0.0.1' });
  await app.ready();
  return app.printRoutes({ commonPrefix: false }).trim();
}

function views() {
  const folder = mkdtempSync(join(tmpdir(), 'beamrig-contract-'));
  const db = openForWriting(join(folder, 'new.db'));
  try {
    const columns = db.prepare(
      `SELECT v.name || '.' || c.name FROM sqlite_master v, pragma_table_info(v.name) c
       WHERE v.type = 'view' ORDER BY v.name, c.cid`,
    );
    return [`format ${db.pragma('user_version', { simple: true })}`, ...columns.pluck().all()].join('\n');
  } finally {
    db.close();
    rmSync(folder, { recursive: true });
  }
}

for (const [name, describe] of Object.entries({
  library: rollUpDeclarations,
  commands: commandsAndFlags,
  routes,
  views,
})) {
  const path = `test/contract/${name}.txt`;
  const text = `${await describe()}\n`;
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (readFileSync(path, 'utf8') !== text) {
    console.error(`${path} is out of date: run "npm run contract", and see in the diff that no user's script breaks.`);
    process.exitCode = 1;
  }
}
