/** The size of de Figueiredo et al.: 70 elements, and seven cells of ten users with pilots of ten symbols. */
import { realArray, tabulate, valueAt } from '../../dist/core/arrays.js';
import { Random } from '../../dist/core/signal/random.js';
import { zadoffChu } from '../../dist/core/signal/zadoff-chu.js';
import { agreeOn } from './agreement.js';

const [ELEMENTS, USERS, OTHER_CELLS] = [70, 10, 6];

const sequence = zadoffChu(USERS, 1);
const inputs = () => ({
  pilotSnapshots: new Random(['bench']).complexNormals([ELEMENTS, USERS], 14),
  pilots: tabulate([USERS, USERS], (at) => valueAt(sequence, (at + USERS - Math.floor(at / USERS)) % USERS)),
  ownPower: realArray([USERS], new Float64Array(USERS).fill(1)),
  crossPower: realArray([OTHER_CELLS, USERS], new Float64Array(OTHER_CELLS * USERS).fill(0.05)),
});

export const cases = ['pilot-ls', 'pilot-mmse', 'pilot-blind'].map((use) => ({
  name: use,
  use,
  settings: { pilotPower: 10, noisePower: 1 },
  inputs,
  agree: agreeOn({ channels: 1e-12 }),
}));
