// Plans a sweep of many points, and stops at its first run. Usage: node planning.js POINTS LOG
import { runCampaign } from 'beamrig';
import { projectPath } from '../support.js';

const [points, db] = process.argv.slice(2);
const stop = new AbortController();
const sweep = { 'scene.snrDb': Array.from({ length: Number(points) }, (_, point) => -20 + point / points) };
await runCampaign(projectPath('examples/first-sweep.yaml'), {
  db,
  set: { sweep, trials: 1 },
  signal: stop.signal,
  onProgress: () => stop.abort(),
});
