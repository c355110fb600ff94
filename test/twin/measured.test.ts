/** What a fit gives the twin: coupling, element gains and a measured link. */
import { describe, expect, it } from 'vitest';
import { partsOfRig } from '../../controller/rig/parts.js';
import { resolveRig, twinConfigOf } from '../../controller/rig/rig.js';
import { YamlFile } from '../../controller/rig/yaml-file.js';
import { range, valueAt } from '../../core/arrays.js';
import { times } from '../../core/complex.js';
import { reflectionsOf, responsesTo } from '../../twin/response.js';
import { room } from '../../twin/scene/room.js';
import { World } from '../../twin/world.js';
import { at, CARRIER_HZ, distance, planar } from './room.js';
import { turn } from './twin-rig.js';

async function twinOf({ twin = {}, scene = {}, absorbing = false }) {
  const devices = {
    ris: { geometry: planar(2, 3), surface: { absorbing }, pose: {}, twin },
    vna: { meter: { quantity: 's21' }, pose: at(1, 0, 2), source: { pose: at(-1, 0.2, 1) } },
    table: { positioner: { carries: 'ris' } },
  };
  const written = { carrierHz: CARRIER_HZ, devices, scene: { kind: 'room', noiseDbm: -300, ...scene } };
  const file = YamlFile.parse(JSON.stringify(written), 'rig.yaml', 'rig');
  const config = twinConfigOf(await resolveRig(file.value, file, await partsOfRig(file)));
  const link = { from: 'vna.source', via: 'ris', to: 'vna', positioner: 'table', frequencyHz: CARRIER_HZ };
  return { config, scene: room, link };
}

const azimuth = (azimuthDeg) => ({ azimuthDeg, elevationDeg: 0 });
const neighbourCoupling = { row: { gainDb: -20 }, column: { gainDb: -40, phaseDeg: 90 } };
const background = [
  [0, 0, -40, 30, 0],
  [10, 0, -60, 30, 90],
];
const measured = { between: ['vna.source', 'vna'], frequencyHz: CARRIER_HZ, gainDb: 20, background };

describe('a measured twin', () => {
  it('takes 2c from an element for each unlike neighbour, apart for rows and columns', async () => {
    const twin = await twinOf({ twin: { neighbourCoupling, elementGainDb: [0, 0, 0, 0, 0, 20] } });
    const [corner, uniform] = reflectionsOf(twin, [[0, 0, 1, 0, 0, 0], range(6).fill(1)]);
    const expected = [
      [1, 0],
      [0.8, 0],
      [-1.2, -0.02],
      [1, 0],
      [1, 0],
      [10, -0.2],
    ];
    expected.forEach(([re, im], n) => expect(distance(valueAt(corner, n), { re, im })).toBeLessThan(1e-12));
    expect(distance(valueAt(uniform, 1), { re: -1, im: 0 })).toBeLessThan(1e-12);
  });

  it('has its background at each position, a mean between them, and the nearest beyond', async () => {
    const twin = await twinOf({ scene: { measured }, absorbing: true });
    const states = [0, 10, 2.5, 40].map((deg) => ({ position: azimuth(deg), codes: range(6).fill(2) }));
    const sizes = [0.01, 0.001, 0.00775, 0.001];
    responsesTo(twin, states).forEach((s21, i) => expect(distance(s21, turn(30 / 360, sizes[i]))).toBeLessThan(1e-12));
  });

  it("puts the link's gain and the position's drift on what passes the surface", async () => {
    const states = [{ position: azimuth(10), codes: [0, 1, 1, 0, 1, 1] }];
    const [plain] = responsesTo(await twinOf({ scene: { directBlocked: true } }), states);
    const [{ re, im }] = responsesTo(await twinOf({ scene: { measured } }), states);
    const rest = turn(30 / 360, 0.001);
    expect(distance({ re: re - rest.re, im: im - rest.im }, times(plain, turn(0.25, 10)))).toBeLessThan(1e-12);
  });

  it('gives as a function what its analyser reads, and what its truth holds', async () => {
    const twin = await twinOf({ twin: { neighbourCoupling, stuckElements: [{ element: 4 }] }, scene: { measured } });
    const [position, codes] = [azimuth(4), [1, 0, 1, 1, 1, 0]];
    const world = new World(twin.config, room);
    world.set({ device: 'table', role: 'positioner', state: position });
    world.set({ device: 'ris', role: 'surface', state: { codes } });
    const [re, im] = world.measure('vna').values;
    expect(distance(responsesTo(twin, [{ position, codes }])[0], { re, im })).toBeLessThan(1e-12);
    const { via } = world.truth({ ...twin.link, carrierHz: CARRIER_HZ, timesS: [0], offsetsHz: [0], codes });
    const [reflections] = reflectionsOf(twin, [codes]);
    codes.forEach((code, n) => expect(valueAt(via.reflections, 2 * n + code)).toEqual(valueAt(reflections, n)));
  });

  it.each([
    ['has 2 values', { twin: { elementPhaseDeg: [1, 2] } }],
    ['Did you mean "vna"', { scene: { measured: { ...measured, between: ['vna.source', 'vnb'] } } }],
  ])('refuses a rig with: %s', async (message, rig) => {
    await expect(twinOf(rig)).rejects.toThrow(message);
  });
});
