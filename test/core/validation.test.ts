import { expect, it } from 'vitest';
import { z } from 'zod';
import { geometrySchema } from '../../core/antennas/geometry.js';
import { applyOverrides } from '../../core/overrides.js';
import { validate } from '../../core/validation.js';

const schema = z.strictObject({
  snrDb: z.number(),
  sources: z.union([z.int().min(1), z.literal('auto')]).optional(),
  method: z.enum(['music', 'esprit']).optional(),
  geometry: geometrySchema.optional(),
});

it.each([
  [{ snr: 1 }, 'scene.snr is not a known key. Did you mean "snrDb"?'],
  [{}, 'scene.snrDb is missing. It must be a number.'],
  [{ snrDb: '1,5' }, 'scene.snrDb is "1,5". It must be a number.'],
  [{ snrDb: 1, sources: 0 }, 'scene.sources is 0. It must be at least 1.'],
  [{ snrDb: 1, sources: 'two' }, 'scene.sources is "two". It must be a number or auto.'],
  [{ snrDb: 1, method: 'muisc' }, 'scene.method is "muisc". Did you mean "music"?'],
  [{ snrDb: 1, geometry: { kind: 'lien' } }, 'scene.geometry.kind is "lien". Did you mean "line"?'],
  [
    { snrDb: 1, geometry: { kind: 'line', elemnts: 2 } },
    'scene.geometry.elemnts is not a known key. Did you mean "elements"?',
  ],
  [{ snrDb: 1, geometry: { kind: 'line', elements: 2 } }, 'Give either spacing, in wavelengths, or pitchM'],
])('names the key and the cure for %j', (value, message) => {
  expect(() => validate(schema, value, ['scene'])).toThrow(message);
});

it('reads a number in quotes as that number, and still checks it', () => {
  expect(validate(schema, { snrDb: '-1.5e1', sources: '2' })).toEqual({ snrDb: -15, sources: 2 });
  expect(() => validate(schema, { snrDb: 1, sources: '0' })).toThrow('It must be at least 1.');
  expect(() => validate(schema, { snrDb: '' })).toThrow('It must be a number.');
});

it('overrides by dotted key without touching the original', () => {
  const base = { scene: { snrDb: 0, paths: [{ angleDeg: 1 }] } };
  expect(applyOverrides(base, { 'scene.paths.0.angleDeg': 5, 'settings.snapshots': 9 })).toEqual({
    scene: { snrDb: 0, paths: [{ angleDeg: 5 }] },
    settings: { snapshots: 9 },
  });
  expect(base).toEqual({ scene: { snrDb: 0, paths: [{ angleDeg: 1 }] } });
  expect(() => applyOverrides(base, { 'scene.paths.1.angleDeg': 5 })).toThrow('scene.paths.1 is not in the list');
});
