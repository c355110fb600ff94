import Ajv from 'ajv';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { beamrigJson, projectPath, scratchFolder } from '../support/cli.js';

const validatorAt = (path) =>
  new Ajv({ strictTypes: false, strictTuples: false, code: { optimize: false } }).compile(
    JSON.parse(readFileSync(path, 'utf8')),
  );
const readYaml = (path) => parse(readFileSync(path, 'utf8'), { merge: true });
const isRig = validatorAt(projectPath('dist/schemas/rig.json'));
const isExperiment = validatorAt(projectPath('dist/schemas/experiment.json'));

it('passes every example', () => {
  const files = readdirSync(projectPath('examples'), { recursive: true })
    .filter((name) => /(?<!\.calibration)\.yaml$/.test(name))
    .map((name) => ({ name, value: readYaml(projectPath(`examples/${name}`)) }));
  expect(files.length).toBeGreaterThan(50);
  for (const { name, value } of files) {
    const check = 'procedure' in value ? isExperiment : isRig;
    expect.soft(check(value) ? [] : check.errors, name).toEqual([]);
  }
});

describe('a key that passes is refused once it is misspelt', () => {
  const experiment = (text) => [isExperiment, `procedure: issac\n${text}`];
  const rig = (text) => [isRig, `carrierHz: 1e9\n${text}`];
  it.each([
    ['trials', ...experiment('trials: 5')],
    ['pilotLength', ...experiment('settings: { pilotLength: 4 }')],
    ['sources', ...experiment('estimators: [ls, { use: music, label: mine, sources: 2 }]')],
    ['statistics', ...experiment('metrics: { use: nmse, statistics: median }')],
    ['sampleRateHz', ...rig('sampleRateHz: 1e6\ndevices: {}')],
    ['transmitter', ...rig('devices:\n  user:\n    transmitter:')],
    ['baudRate', ...rig('devices: { ris: { link: { kind: serial, usbSerial: 1234, baudRate: 9600 } } }')],
    ['positioner', ...rig('devices: { table: { driver: rotctld, positioner: { carries: [ris] } } }')],
    ['snrDb', ...rig('devices: {}\nscene: { snrDb: 3 }')],
  ])('%s', (key, check, text) => {
    expect(check(parse(text))).toBe(true);
    expect(check(parse(text.replace(key, key.slice(0, -1))))).toBe(false);
  });
});

it("lets a plugin's part pass, and checks it once the schemas are written with that plugin", async () => {
  const cwd = scratchFolder({
    'mine.mjs': `export default ({ z }) => ({
      estimators: { mine: { settings: z.object({ order: z.int() }), inputs: {}, estimate: () => ({}) } },
    });`,
  });
  const using = (settings) => ({ procedure: 'issac', estimators: [{ use: 'mine', ...settings }] });
  expect(isExperiment(using({ odrer: 2 }))).toBe(true);

  const { experiment } = await beamrigJson(['schemas', '--plugin', 'mine.mjs'], { cwd });
  const check = validatorAt(join(cwd, experiment));
  expect([check(using({ order: 2 })), check(using({ odrer: 2 }))]).toEqual([true, false]);
});

it('starts each file of init with the way to its schema', async () => {
  const folder = scratchFolder();
  for (const file of Object.values(await beamrigJson(['init', folder]))) {
    const [, schema] = readFileSync(file, 'utf8').match(/^# yaml-language-server: \$schema=(.*)\n/);
    const check = validatorAt(join(folder, schema));
    expect([check(readYaml(file)), check({ ...readYaml(file), sede: 1 })]).toEqual([true, false]);
  }
});
