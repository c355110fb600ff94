/**
 * Sets the twin up as a measured 16 × 16 one-bit surface on a turntable, and compares the two.
 * The data is that of github.com/RISurfaces/Python_RIS; docs/twin-validation.md has the method.
 *
 *   node bench/ris-sweeps.js FOLDER [2 | 1.5]
 */
import { correlation, fitSetUp } from './ris-sweeps/fit.js';
import { readMeasured, SWEEPS } from './ris-sweeps/measured.js';
import { simulate } from './ris-sweeps/simulate.js';

const STEP_DEG = 1.8;
const STRIPES = { 'two elements wide': ['15', '16'], 'four elements wide': ['17', '18'] };
/** Lobes are sought this far to each side of the mirror reflection, which stripes of unequal states also have. */
const LOBE_SEARCH_DEG = [5, 45];

const [folder, distance = '2'] = process.argv.slice(2);
if (folder === undefined || !Object.hasOwn(SWEEPS, distance)) {
  console.error(`Usage: node bench/ris-sweeps.js FOLDER [${Object.keys(SWEEPS).join(' | ')}]`);
  process.exit(2);
}
const { patterns, rows } = await readMeasured(folder, distance).catch((error) => {
  console.error(error.message);
  process.exit(2);
});

const isOnCut = ({ azimuthDeg, elevationDeg }) => elevationDeg === 0 && Math.abs(azimuthDeg - 90) < 45.1;
const bench = { distanceM: Number(distance), patterns };
const setUp = await fitSetUp(bench, rows.filter(isOnCut));
const simulated = await simulate(bench, setUp, rows);
const compared = rows.map((row, index) => ({ ...row, twin: Math.hypot(simulated[index].re, simulated[index].im) }));
const cut = compared.filter(isOnCut);

console.log(`${SWEEPS[distance]}, fitted on the central cut`);
for (const [name, value] of Object.entries(setUp)) console.log(`  ${name.padEnd(18)} ${value.toFixed(2)}`);
console.log('Correlation of amplitude');
for (const [name, chosen] of Object.entries({ 'central cut': cut, 'all rows': compared })) {
  const [measured, twin] = [chosen.map((row) => row.amplitude), chosen.map((row) => row.twin)];
  console.log(`  ${name.padEnd(18)} ${correlation(measured, twin).toFixed(3)} (${chosen.length} rows)`);
}
console.log('Stripe lobes, measured and twin');
for (const [name, ids] of Object.entries(STRIPES)) {
  for (const side of [-1, 1]) {
    const [measuredDeg, twinDeg] = ['amplitude', 'twin'].map((field) => lobeDeg(ids, side, field));
    const steps = Math.round(Math.abs(twinDeg - measuredDeg) / STEP_DEG);
    console.log(`  ${name.padEnd(18)} ${measuredDeg.toFixed(1)}° ${twinDeg.toFixed(1)}° (steps apart: ${steps})`);
  }
}

/** The azimuth on one side at which a pair of patterns is strongest. */
function lobeDeg(ids, side, field) {
  const powers = new Map();
  for (const row of cut) {
    const offDeg = side * (row.azimuthDeg - setUp.mirrorDeg);
    if (!ids.includes(row.pattern) || offDeg < LOBE_SEARCH_DEG[0] || offDeg > LOBE_SEARCH_DEG[1]) continue;
    powers.set(row.azimuthDeg, (powers.get(row.azimuthDeg) ?? 0) + row[field] ** 2);
  }
  return [...powers.keys()].reduce((best, azimuthDeg) =>
    powers.get(azimuthDeg) > powers.get(best) ? azimuthDeg : best,
  );
}
