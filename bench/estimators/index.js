/** Each estimator at its paper's size, beside NumPy on the same inputs. FAMILY.js lists the cases. */
import { raceAll } from './race.js';

const FAMILIES = ['issac', 'directions', 'holographic', 'pilot-contamination', 'ris', 'wideband'];

export async function* measure({ only }) {
  const ratios = [];
  for (const family of FAMILIES) {
    const cases = (await import(`./${family}.js`)).cases.filter(({ name }) => only?.test(name) ?? true);
    for await (const row of raceAll(family, cases)) {
      if (row.ratio) ratios.push(row.ratio);
      yield { atLeast: 1, ...row };
    }
  }
  if (ratios.length === 0) return;
  const ratio = Math.exp(ratios.reduce((sum, each) => sum + Math.log(each), 0) / ratios.length);
  yield { work: `Geometric mean of ${ratios.length} estimates`, ratio, atLeast: 3 };
}
