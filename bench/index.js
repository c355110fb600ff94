/** Sets beamrig beside its peers. docs/performance.md has the method. */
import { Argument, Command } from 'commander';
import { cpus } from 'node:os';
import { formatRow, HEADING } from './table.js';

/** Each module's `measure` yields rows: `{ work, ours, peer, peerName, unit, ratio, atLeast | atMost, note, missing }`. */
const sections = {
  estimators: () => import('./estimators/index.js'),
  holographic: () => import('./holographic/index.js'),
  loop: () => import('./loop/index.js'),
  client: () => import('./client/index.js'),
  serial: () => import('./links/serial.js'),
  mqtt: () => import('./links/mqtt.js'),
  startup: () => import('./startup.js'),
  figure: () => import('./figure/index.js'),
  size: () => import('./size.js'),
};

async function bench(names, { json, only, scale }) {
  const machine = { cpu: cpus()[0].model, cores: cpus().length, node: process.versions.node };
  if (!json) console.log(`${machine.cpu}, ${machine.cores} cores, Node ${machine.node}\n\n${HEADING}`);
  const rows = [];
  for (const name of names.length > 0 ? names : Object.keys(sections)) {
    const { measure } = await sections[name]();
    for await (const row of measure({ only, scale })) {
      rows.push({ section: name, ...row });
      if (!json) console.log(formatRow(row));
    }
  }
  if (json) console.log(JSON.stringify({ machine, rows }));
}

await new Command('npm run bench --')
  .addArgument(new Argument('[sections...]', 'by default all').choices(Object.keys(sections)))
  .option('--only <pattern>', 'of the estimators and sizes, those whose names match', (text) => new RegExp(text))
  .option('--scale <share>', 'of each size, such as 0.1', Number)
  .option('--json', 'print one JSON value')
  .addHelpText('after', '\nPYTHON names the interpreter that has the peers.')
  .action(bench)
  .parseAsync();
