// Uses an installed beamrig as a new user would: node try.js COMMAND FOLDER, where `beamrig` resolves from FOLDER.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const [command, folder] = process.argv.slice(2);
const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const node = (...args) => execFileSync(process.execPath, args, { stdio: 'inherit' });
const jsonOf = (program, ...args) => JSON.parse(execFileSync(program, [...args, '--json']));
const beamrig = (...args) => jsonOf(command, ...args);

function tryInit() {
  for (const file of Object.values(beamrig('init'))) {
    const [, schema] = readFileSync(file, 'utf8').match(/^# yaml-language-server: \$schema=(.*)/);
    assert(existsSync(schema), `${file} names a schema that is not there`);
  }
}

function tryRun() {
  const run = ['run', 'experiment.yaml', '--set', 'trials=5'];
  const installed = beamrig(...run, '--workers', '2');
  const built = jsonOf(process.execPath, inCheckout('bin/beamrig.js'), ...run, '--workers', '1', '--db', 'built.db');
  assert.equal(installed.capturesSha256, built.capturesSha256);
  assert.deepEqual(installed.summary, built.summary);
  assert.deepEqual(beamrig('query', 'SELECT count(*) AS runs FROM runs'), [{ runs: 20 }]);
  beamrig('plot', '1', '--out', 'plot.png');
  assert.equal(readFileSync('plot.png', 'latin1').slice(1, 4), 'PNG');
}

async function tryServe() {
  const server = spawn(command, ['serve', '--port', '0', '--json'], { stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const { value: line } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    const get = async (path) => {
      const response = await fetch(new URL(path, JSON.parse(line).url));
      assert.equal(response.status, 200, path);
      return response.text();
    };
    const assets = [...(await get('/')).matchAll(/(?:src|href)="(.*?)"/g)].map(([, path]) => path);
    assert(assets.includes('/main.js'), 'the page names its script');
    for (const path of assets) assert.notEqual(await get(path), '');
    assert.match(await get('/api/campaigns'), /my-experiment/);
  } finally {
    server.kill();
  }
}

function tryImports() {
  for (const name of ['tsconfig.json', 'typed-use.mts', 'typed-plugin.mts', 'typed-rig.yaml', 'importing-plugin.mjs'])
    cpSync(inCheckout(`test/install/${name}`), name);
  node(inCheckout('node_modules/typescript/bin/tsc'), '--project', '.');
  node('typed-use.mjs');

  const settings = ['plugins=importing-plugin.mjs', 'procedure=refusing', 'settings=null', 'estimators=[]'];
  const run = ['run', 'experiment.yaml', '--json', ...settings.flatMap((setting) => ['--set', setting])];
  const { status, stdout } = spawnSync(command, run);
  assert.deepEqual([status, JSON.parse(stdout).error.code], [2, 'REFUSED_BY_PLUGIN']);
}

process.chdir(folder);
tryInit();
tryRun();
await tryServe();
tryImports();
