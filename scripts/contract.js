// Writes down, under test/contract/, what users' scripts rely on, so that a change to it shows in a diff.
// With --check, it fails if anything differs from what is written there.
import { Command } from 'commander';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { commands } from '../dist/cli/commands.js';
import { experimentSchema, metricKeys } from '../dist/controller/campaigns/planning/experiment.js';
import { deviceSchema, rigSchema } from '../dist/controller/rig/rig.js';
import { builtInParts } from '../dist/controller/rig/parts.js';
import { commonSettings } from '../dist/controller/campaigns/planning/point.js';
import { estimatorKeys } from '../dist/controller/procedures/estimator-entry.js';
import { describeSettings } from '../dist/core/schema-docs.js';
import { buildDashboard } from '../dist/dashboard/server.js';
import { openForWriting } from '../dist/db/connection.js';
import { rollUpDeclarations } from './declarations.js';
import { errorCodes } from './error-codes.js';

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

function library() {
  const declarations = rollUpDeclarations();
  const hidden = declarations.match(/(?<=^(?:interface|type|class|enum) )\w+/gm);
  if (hidden) fail(`Public signatures use types that cannot be imported. Export from index.ts: ${hidden.join(', ')}.`);
  return declarations;
}

function keyLines(title, schema) {
  const line = ({ name, type, default: byDefault }) =>
    `  ${name}: ${type}${byDefault && (byDefault === 'required' ? ', required' : ` = ${byDefault}`)}`;
  return [title, ...(schema ? new Set(describeSettings(schema).map(line).sort()) : [])].join('\n');
}

/** A file's own keys, and then those of each part that it can name. */
async function fileKeys(schemas, catalogs) {
  const blocks = Object.entries(schemas).map(([title, schema]) => keyLines(title, schema));
  for (const catalog of catalogs) {
    for (const name of catalog.names.sort())
      blocks.push(keyLines(`${catalog.kind} ${name}`, (await catalog.load(name)).settings));
  }
  return blocks.join('\n');
}

const { drivers, scenes, procedures, policies, estimators, metrics } = builtInParts;

const rigKeys = () => fileKeys({ rig: rigSchema, 'any device': deviceSchema }, [drivers, scenes]);

const experimentKeys = () =>
  fileKeys(
    {
      experiment: experimentSchema,
      'any procedure': commonSettings,
      'any estimator': estimatorKeys,
      'any metric': metricKeys,
    },
    [procedures, policies, estimators, metrics],
  );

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
  const app = buildDashboard('unused.db', { host: '127.0.0.1' }, {});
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
  library,
  commands: commandsAndFlags,
  routes,
  views,
  'rig-keys': rigKeys,
  'experiment-keys': experimentKeys,
  'error-codes': errorCodes,
})) {
  const path = `test/contract/${name}.txt`;
  const text = `${await describe()}\n`;
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (readFileSync(path, 'utf8') !== text)
    fail(`${path} is out of date: run "npm run contract", and see in the diff that no user's script breaks.`);
}
