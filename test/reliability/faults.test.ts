/** A sample of `bench/reliability/faults.js`. */
import { beforeAll, describe, expect, it } from 'vitest';
import { CAMPAIGNS } from '../../bench/reliability/fault-campaigns.js';
import { prepare } from '../../bench/reliability/fault-harness.js';
import { Random } from '../../core/signal/random.js';
import { drivers } from '../../drivers/catalog.js';
import { projectPath } from '../support/cli.js';
import { runExperimentFile } from '../support/experiments.js';
import { findProgram } from '../support/programs.js';

/** A campaign with an adapter starts Python, and takes ten times as long. */
const samplesOf = (name) => (CAMPAIGNS[name].tmytek ? 4 : 24);
const canRun = (name) => !CAMPAIGNS[name].tmytek || Boolean(findProgram('python3') ?? process.env.CI);

const prepared = {};
beforeAll(async () => {
  for (const name of Object.keys(CAMPAIGNS).filter(canRun)) prepared[name] = await prepare(CAMPAIGNS[name]);
});

async function outcomesOf(name, faults) {
  const outcomes = [];
  for (const each of faults) outcomes.push({ faults: each, ...(await prepared[name].disturb(each)) });
  return outcomes;
}

describe('faults never lie', () => {
  it('has a campaign for every driver', () => {
    const covered = new Set(Object.values(prepared).map(({ driver }) => driver));
    const lacking = drivers.names.filter((driver) => !covered.has(driver));
    expect(lacking, 'drivers to add to bench/reliability/fault-campaigns.js').toEqual([]);
  });

  it.for(Object.keys(CAMPAIGNS))('%s', async (name, { skip }) => {
    skip(!canRun(name), 'needs python3');
    const [all, random] = [prepared[name].faults(1), new Random(['fault sample', name])];
    const sample = Array.from({ length: samplesOf(name) }, () => all[random.integer(all.length)]);
    const outcomes = await outcomesOf(name, sample);
    expect(outcomes.filter(({ outcome }) => outcome === 'wrong')).toEqual([]);
    // A driver that always gave up would never be wrong.
    expect(outcomes.filter(({ outcome }) => outcome === 'same').length).toBeGreaterThan(sample.length / 3);
  });
});

it.each([
  ['Phaser', 'while it is set up', 20, 35],
  ['Pluto', 'while it is set up', 10, 35],
  ['declared board with three roles', 'during a reading, which a later setting would cover up', 9, 20],
])('%s: repeats the run after a restart %s', async (name, _, first, last) => {
  const restarts = Array.from({ length: last - first + 1 }, (_, index) => ({ resetAt: first + index }));
  const outcomes = await outcomesOf(name, restarts);
  // A table that restarts on its way has stopped short, and that is not tried again.
  expect(outcomes.filter(({ outcome, detail }) => outcome !== 'same' && detail !== 'POSITIONER_SHORT')).toEqual([]);
});

it.runIf(canRun('TMYTEK RIS')).each([
  ['TMYTEK RIS', false],
  ['TMYTEK RIS', true],
  ['TMYTEK BBox', false],
  ['TMYTEK BBox', true],
])('%s: repeats the run after a restart just before its last reading; reconnects: %s', async (name, reconnects) => {
  // The last two calls confirm the state after that reading.
  const calls = Math.max(...prepared[name].faults().map(({ restartAt = 0 }) => restartAt));
  expect(await prepared[name].disturb({ restartAt: calls - 2, reconnects })).toEqual({ outcome: 'same' });
});

it('waits as long for a late probe as for a late command', async () => {
  const faults = { resetAt: 206, delay: 0.00881057268722467, delayMs: 4500, seed: 1851 };
  expect(await prepared.Phaser.disturb(faults)).toEqual({ outcome: 'same' });
});

it('takes a trace in text for a preset, even if a late command then restores the settings', async () => {
  const faults = { resetAt: 55, repeat: 2 / 57, delay: 2 / 57, delayMs: 100, seed: 494 };
  expect(await prepared['Rohde & Schwarz analyser'].disturb(faults)).toEqual({ outcome: 'same' });
});

it('never logs a reading under an angle that the table has left', async () => {
  const summaryWith = async (faults) => {
    const set = { 'settings.azimuthDeg': [-20, -17.5, -15], 'devices.stepper.timeoutMs': 20, ...faults };
    return (await runExperimentFile(projectPath('examples/array-pattern.yaml'), { set })).summary;
  };
  const faults = { 'devices.stepper.faults': { repeat: 0.03, resetAt: 25, seed: 1 } };
  expect(await summaryWith(faults)).toEqual(await summaryWith({}));
});
