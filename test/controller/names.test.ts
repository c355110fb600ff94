/** A name that JavaScript, or beamrig itself, gives a meaning to must work as any other does, or be refused. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { importFiles } from '../../controller/analysis/importing/import-files.js';
import { Catalog } from '../../core/catalog.js';
import { complexArray } from '../../core/arrays.js';
import { fieldOf, toJsonText } from '../../core/json.js';
import { Log } from '../../db/log.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { runExperiment, runExperimentFile } from '../support/experiments.js';
import { smallExperiment, smallRig } from '../support/small-project.js';

const PLAIN = 'ordinary';
const NAMES = ['constructor', 'toString', 'toJSON', 'kind'];

const small = (changes, set) =>
  runExperiment({ rig: smallRig(), experiment: smallExperiment({ trials: 1, ...changes }), set });
const example = (path, set) => runExperimentFile(projectPath(`examples/${path}`), { set: { trials: 1, ...set } });

/** Each runs a campaign in which something has the given name. */
const USES = {
  'a device': (name) => {
    const { devices, ...rest } = smallRig();
    const rig = { ...rest, devices: { array: devices.array, [name]: devices.user } };
    const changes = { [name]: { transmitter: { powerDbm: -3 } } };
    return runExperiment({ rig, experiment: smallExperiment({ trials: 1, devices: changes }) });
  },
  'an estimator': (name) => small({ estimators: [{ use: 'best-beam', label: name }] }),
  'an estimator that steers': (name) =>
    example('ris-steer.yaml', {
      sweep: {},
      'settings.steerBy': [{ use: 'zc-sage', label: name }],
      estimators: [{ use: 'zc-sage', label: name }],
    }),
  'a pattern': (name) => example('ris-pattern.yaml', { sweep: {}, 'settings.patterns': { [name]: { all: 0 } } }),
};

/** Without the values themselves, since the twin's random streams are keyed by names. */
function outcomeOf({ status, summary, failures, query }, name) {
  const rows = summary.map(({ estimator, metric, value, n }) => [estimator, metric, Number.isFinite(value), n]);
  return JSON.stringify([status, rows, failures, query('SELECT device, tag FROM captures')]).replaceAll(name, PLAIN);
}

describe('names are only text', () => {
  it.each(Object.keys(USES))('for %s', async (use) => {
    const expected = outcomeOf(await USES[use](PLAIN), PLAIN);
    for (const name of NAMES) expect(outcomeOf(await USES[use](name), name), name).toBe(expected);
  });

  it.each(Object.keys(USES))('apart from __proto__, which is refused for %s', async (use) => {
    await expect(USES[use]('__proto__')).rejects.toThrow(/__proto__.*JavaScript reserves/s);
  });

  it.each([
    ['a swept key', { sweep: { ['__proto__']: [1] } }, {}, /experiment.yaml:\d+: sweep.__proto__ is not a usable name/],
    ['the end of a swept key', { sweep: { 'settings.__proto__': [1] } }, {}, /__proto__ is not a usable name/],
    ['an override', {}, { ['__proto__']: 1 }, /__proto__ is not a usable name/],
    ['a setting', { settings: { constructor: 1 } }, {}, /settings.constructor is not a known key/],
  ])('and %s is never dropped', async (_, changes, set, message) => {
    await expect(small(changes, set)).rejects.toThrow(message);
  });

  it.each([...NAMES, '__proto__'])('for a column, a label and a campaign called %s', async (name) => {
    const folder = scratchFolder({ 'a.csv': `${name},pattern,powerDbm\n1,${name},-40\n2,other,-50\n` });
    const db = join(folder, 'a.db');
    await importFiles([join(folder, 'a.csv')], { db, name, settings: { measured: ['powerDbm'] } });
    const { summary } = Log.read(db, (log) => log.summary(name));
    const key = { toJSON: 'toJson', ['__proto__']: 'proto' };
    const column = Object.hasOwn(key, name) ? key[name] : name; // every heading is put in camel case
    expect(summary.map(({ params, value }) => [...Object.entries(params).flat(), value])).toEqual([
      [column, 1, 'pattern', name, -40],
      [column, 2, 'pattern', 'other', -50],
    ]);
  });

  it('for a field of a result', () => {
    expect(toJsonText({ toJSON: complexArray([1]) })).toBe('{"toJSON":{"shape":[1],"re":[0],"im":[0]}}');
    expect(fieldOf({}, 'constructor')).toBeUndefined();
  });

  it("for a plugin's part", () => {
    const catalog = new Catalog('estimator', {});
    expect(catalog.including({ constructor: 1 }, 'mine.mjs').names).toEqual(['constructor']);
    expect(() => catalog.including({ ['__proto__']: 1 }, 'mine.mjs')).toThrow('JavaScript reserves');
  });
});
