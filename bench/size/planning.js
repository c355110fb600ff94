// Plans a sweep of many points, and stops at its first run. Usage: node planning.js POINTS LOG KEY
import { runCampaign } from 'beamrig';
import { projectPath } from '../support.js';

const [points, db, key] = process.argv.slice(2);
const stop = new AbortController();
const sweep = { [key]: Array.from({ length: Number(points) }, (_, point) => -20 + point / points) };
await runCampaign(projectPath('examples/first-sweep.yaml'), {
  db,
  set: { sweep, trials: 1 },
  signal: stop.signal,
  onProgress: () => stop.abort(),
});
