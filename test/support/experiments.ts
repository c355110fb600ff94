/** Whole campaigns in the test's own process. The log's thread comes from dist/, so the build must exist. */
import { join } from 'node:path';
import { stringify } from 'yaml';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { toComplex } from '../../core/arrays.js';
import { fromJsonText } from '../../core/json.js';
import { decodeSamples } from '../../core/samples.js';
import { Log } from '../../db/log.js';
import { scratchFolder } from './cli.js';

const asYaml = (value) => (typeof value === 'string' ? value : stringify(value));

/** Runs an experiment on a rig, each given as YAML text or as an object. `files` are put beside them. */
export function runExperiment({ rig, experiment, files, ...options }) {
  const folder = scratchFolder({ 'rig.yaml': asYaml(rig), 'experiment.yaml': asYaml(experiment), ...files });
  return runExperimentFile(join(folder, 'experiment.yaml'), { rig: join(folder, 'rig.yaml'), ...options });
}

/** Takes the options of `runCampaign`. Gives its summary, with the warnings and ways to read the log. */
export async function runExperimentFile(path, { db = join(scratchFolder(), 'beamrig.db'), ...options } = {}) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  // The other cores run the other tests.
  const campaign = await runCampaign(path, { db, workers: 1, onWarning, ...options });
  const query = (sql) => Log.read(db, (log) => log.query(sql));
  const ofRuns = (columns, join, order) =>
    query(`SELECT point, trial, ${columns} FROM runs ${join}
           WHERE runs.campaign_id = ${campaign.campaign} ORDER BY point, trial${order}`);
  return {
    ...campaign,
    db,
    warnings,
    query,
    /** The summary's value at each sweep point. */
    values: (estimator, metric) =>
      campaign.summary.filter((row) => row.estimator === estimator && row.metric === metric).map(({ value }) => value),
    /** In order, and all of them unless a tag is given. `samples` is a complex array in the capture's unit. */
    readCaptures: (tag) =>
      ofRuns('captures.*', 'JOIN captures ON run_id = runs.id', ', seq')
        .filter((row) => row.tag === (tag ?? row.tag))
        .map(decodeCapture),
    /** One estimator's result in each run. */
    readResults: (estimator) =>
      ofRuns('estimator, result', 'JOIN estimates ON run_id = runs.id', '')
        .filter((row) => row.estimator === estimator)
        .map(({ result }) => fromJsonText(result)),
    /** What each run was scored against. */
    readTruths: () => ofRuns('truth', '', '').map(({ truth }) => fromJsonText(truth)),
  };
}

function decodeCapture(row) {
  const capture = { ...row, shape: JSON.parse(row.shape), state: JSON.parse(row.state) };
  return { ...capture, samples: toComplex(decodeSamples(capture)) };
}
