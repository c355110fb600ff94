// Restarts each driver's device at every frame of a short campaign, alone and with repeated, dropped and late frames.
// It fails if any run ends as done with other states or values than the undisturbed one.
// Usage: node bench/reliability/faults.js [SEEDS] [PATTERN OF CAMPAIGN NAMES]
import { CAMPAIGNS } from './fault-campaigns.js';
import { prepare } from './fault-harness.js';

const SEEDS = Number(process.argv[2] ?? 1);
const CHOSEN = new RegExp(process.argv[3] ?? '');
const MAX_SHOWN = 3;

const totals = { same: 0, failed: 0, wrong: 0 };
const inWords = ({ same, failed, wrong }) =>
  `${same + failed + wrong} campaigns, ${same} as undisturbed, ${failed} failed with the cause, ` + `${wrong} wrong`;

for (const [name, campaign] of Object.entries(CAMPAIGNS).filter(([name]) => CHOSEN.test(name))) {
  const { faults, disturb } = await prepare(campaign);
  const counts = { same: 0, failed: 0, wrong: 0 };
  for (const each of faults(SEEDS)) {
    const { outcome, detail } = await disturb(each);
    counts[outcome]++;
    totals[outcome]++;
    if (outcome === 'wrong' && counts.wrong <= MAX_SHOWN) console.log(`  ${JSON.stringify(each)}: ${detail}`);
  }
  console.log(`${name}: ${inWords(counts)}`);
}
console.log(`In all: ${inWords(totals)}`);
if (totals.wrong > 0) process.exitCode = 1;
