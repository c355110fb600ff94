import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join, parse, resolve } from 'node:path';
import { stringify } from 'yaml';
import { BeamrigError, InputError } from '../../../core/errors.js';
import { packageFolder } from '../../../core/package.js';
import { DEFAULT_LOG } from '../../../db/connection.js';
import { checkAnnotations } from '../../../db/annotations.js';
import { requireLogFolder } from '../../../db/connection.js';
import { Log } from '../../../db/log.js';
import type { Annotations } from '../../../db/records.js';
import { planCampaign, type Plan, type PlanOptions } from '../planning/plan.js';
import { firstKey } from '../workers/scheduler.js';
import { jobScript, type Job } from './job-script.js';
import { checkShard, countRuns } from './shard.js';

export const DEFAULT_SHARDS = 10;

/** Those that would make another job of it. */
const OURS = /^(-a|--array(=|$)|--wrap(=|$))/;
const COMMAND_NOT_FOUND = 127;

export interface SubmitOptions extends PlanOptions, Annotations {
  /** The log to merge into; by default `beamrig.db`. The shards go into a new folder beside it. */
  readonly db?: string;
  /** There are never more shards than runs. */
  readonly shards?: number;
  /** The most shards that may run at one time. */
  readonly atOnce?: number;
  /** For both jobs, such as `['--partition=short', '--cpus-per-task=8']`. */
  readonly sbatchOptions?: readonly string[];
}

export interface Submission {
  readonly shards: number;
  readonly runs: number;
  /** Where the script, the shards' logs and the jobs' output go. */
  readonly folder: string;
  readonly db: string;
  /** Its text. Run with bash, it submits the jobs. */
  readonly script: string;
}

export interface Submitted extends Omit<Submission, 'script'> {
  /** Slurm's ids. */
  readonly arrayJob: number;
  readonly mergeJob: number;
}

/** Checks all that can be checked before the jobs wait in a queue, and writes nothing. */
export async function prepareSubmission(experimentPath: string, options: SubmitOptions = {}): Promise<Submission> {
  const { shards: wanted = DEFAULT_SHARDS, atOnce, sbatchOptions = [] } = options;
  checkAnnotations(options);
  checkShard({ index: 0, count: wanted });
  checkSbatchOptions(sbatchOptions);
  const db = resolve(options.db ?? DEFAULT_LOG);
  requireLogFolder(db);
  if (existsSync(db)) Log.open({ db }).close();
  const plan = await planCampaign(experimentPath, options);
  requireNoLinks(plan);

  const runs = countRuns(plan);
  const shards = Math.min(wanted, runs);
  const folder = join(dirname(db), `${parse(db).name}-shards-${uniqueStamp()}`);
  const job: Job = {
    name: plan.name,
    shards,
    atOnce,
    command: [process.execPath, join(packageFolder, 'bin', 'beamrig.js')],
    runArguments: runArguments(experimentPath, options),
    sbatchOptions,
    workingFolder: process.cwd(),
    folder,
    db,
  };
  return { shards, runs, folder, db, script: jobScript(job) };
}

/** Runs an experiment's shards as a Slurm job array, with a job after them that merges them. It does not wait. */
export async function submit(experimentPath: string, options: SubmitOptions = {}): Promise<Submitted> {
  const { script, ...submission } = await prepareSubmission(experimentPath, options);
  const path = join(submission.folder, 'job.sh');
  await mkdir(submission.folder);
  await writeFile(path, script, { mode: 0o755 });

  const { status, stdout, stderr } = await runScript(path);
  const [arrayJob, mergeJob] = ['array', 'merge'].map((job) =>
    Number(new RegExp(`^${job} (\\d+)$`, 'm').exec(stdout)?.[1]),
  );
  if (arrayJob && mergeJob) return { ...submission, arrayJob, mergeJob };
  if (arrayJob) {
    throw new BeamrigError({
      code: 'SUBMIT_FAILED',
      problem: `The shards are job ${arrayJob}, but the job that merges them was not submitted: ${stderr}`,
      cure: `Once they have ended, run "beamrig merge" on the logs in ${submission.folder}.`,
    });
  }
  await rm(submission.folder, { recursive: true });
  const absent = status === COMMAND_NOT_FOUND;
  throw new BeamrigError({
    code: absent ? 'SLURM_MISSING' : 'SUBMIT_FAILED',
    problem: absent ? "Slurm's sbatch is not on the PATH." : `Slurm took no job: ${stderr}.`,
    cure: absent
      ? 'Submit from a login node of the cluster. --print shows the script, to adapt for another scheduler.'
      : 'Options for sbatch follow "--", as in: beamrig submit experiment.yaml -- --partition=short --time=60.',
  });
}

function runScript(path: string): Promise<{ status: unknown; stdout: string; stderr: string }> {
  return new Promise((resolve) =>
    execFile('bash', [path], (error, stdout, stderr) =>
      resolve({ status: error?.code, stdout, stderr: stderr.trim() || (error?.message ?? '') }),
    ),
  );
}

function checkSbatchOptions(options: readonly string[]): void {
  const refusal = (problem: string, cure: string): InputError => new InputError({ code: 'BAD_SETTING', problem, cure });
  const taken = options.find((option) => OURS.test(option));
  if (taken !== undefined) {
    throw refusal(`beamrig cannot pass ${taken} to sbatch.`, 'It makes the array itself, from --shards and --at-once.');
  }
  // sbatch would take such a word for the script.
  const stray = options.find((word, i) => !word.startsWith('-') && !/^-[^=]+$/.test(options[i - 1] ?? ''));
  if (stray !== undefined) {
    throw refusal(`"${stray}" is no option of sbatch.`, 'Name one experiment, and write options as --time=60.');
  }
}

function requireNoLinks(plan: Plan): void {
  const link = firstKey(plan, 'link');
  if (link === undefined) return;
  throw new InputError({
    code: 'BAD_SETTING',
    problem: `The rig has ${link}, and the jobs of an array cannot share a device.`,
    cure: 'Add --twin, and every job simulates the rig for itself.',
  });
}

function runArguments(experimentPath: string, options: SubmitOptions): string[] {
  const { rig, set = {}, plugins = [], twin, tags = [], notes = [] } = options;
  const style = { collectionStyle: 'flow', defaultStringType: 'QUOTE_DOUBLE', lineWidth: 0 } as const;
  return [
    resolve(experimentPath),
    ...(rig === undefined ? [] : [`--rig=${resolve(rig)}`]),
    ...(twin ? ['--twin'] : []),
    ...plugins.map((plugin) => `--plugin=${resolve(plugin)}`),
    ...Object.entries(set).map(([key, value]) => `--set=${key}=${stringify(value, style).trim()}`),
    ...tags.map((tag) => `--tag=${tag}`),
    ...notes.map((note) => `--note=${note}`),
  ];
}

/** A folder is never used twice, since a shard that finds its log there resumes it. */
function uniqueStamp(): string {
  return `${new Date().toISOString().slice(0, 10)}-${randomBytes(3).toString('hex')}`;
}
