import fc from 'fast-check';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { YamlFile } from '../../controller/rig/yaml-file.js';
import { range } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import { scratchFolder } from '../support/cli.js';

const read = (content) => YamlFile.read(join(scratchFolder({ 'rig.yaml': content }), 'rig.yaml'), 'rig');
const doubling = range(40).map((i) => `k${i + 1}: &k${i + 1} [*k${i}, *k${i}]`);

it.each([
  ['size', `a: ${'x'.repeat(2 ** 20)}`, /larger than the limit of 1 MiB/],
  ['nesting', `a: 1\nb: ${'['.repeat(100_000)}`, /rig\.yaml:2: .*limit of 64 levels/],
  ['expansion', ['k0: &k0 1', ...doubling].join('\n'), /rig\.yaml:\d+: .*limit of 1000000 values/],
  ['aliases', `a: &a 1\nb: [${'*a, '.repeat(1001)}]`, /rig\.yaml:2: .*limit of 1000 aliases/],
  ['an alias in its own anchor', 'a: &a [*a]', /rig\.yaml:1: .*inside its own anchor/],
  ['an alias with no anchor', 'a: 1\nb: *.npy', /rig\.yaml:2: .*put it in quotes/],
  ['a repeated key', 'a: 1\nb: 2\na: 3', /rig\.yaml:3: the key "a" is repeated/],
])('YAML is refused for %s', async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

it('YAML may use one anchor often, merge keys, and be saved by any editor', async () => {
  const { value } = await read(`a: &a { x: 1 }\nb: [${'*a, '.repeat(200)}]\nc: { <<: *a, y: 2 }`);
  expect([value.b.length, value.c]).toEqual([200, { x: 1, y: 2 }]);
  expect((await read(Buffer.from('\ufeffa:\u00a0−5\rb: é', 'utf16le'))).value).toEqual({ a: -5, b: 'é' });
  expect((await read('a: [−.5, 1e−3]\nb: at −5 dB')).value).toEqual({ a: [-0.5, 0.001], b: 'at −5 dB' });
  expect((await read(Buffer.from('b: 30°', 'latin1'))).value).toEqual({ b: '30°' });
});

it('any YAML gives a mapping or an InputError', () => {
  const token = fc.constantFrom(...'a|b: |- |? |[|]|{|}|, |&x |*x |<<: |\n|\n  |"|!!set |!!omap |---'.split('|'));
  const survives = fc.property(fc.array(token, { size: 'medium', maxLength: 14 }), (tokens) => {
    try {
      expect(YamlFile.parse(tokens.join(''), 'rig.yaml', 'rig').value).toBeTypeOf('object');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  });
  fc.assert(survives, { numRuns: 1000 });
});
