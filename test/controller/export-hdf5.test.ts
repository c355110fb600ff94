import { execFileSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { exportCampaign } from '../../controller/analysis/export.js';
import { range } from '../../core/arrays.js';
import { bytesOf } from '../../core/samples.js';
import { CampaignWriter } from '../../db/writer.js';
import { campaignStart, capture, runEnd, scratchLog } from '../support/logs.js';
import { describeWithPython, python } from '../support/python.js';

/** Each value tells where it belongs. The last run is never made. */
async function exported(sweep) {
  const db = scratchLog();
  const writer = await CampaignWriter.start(db, campaignStart({ name: 'Größe', sweep, trials: 2 }));
  for (const ordinal of range(2 * sweep.length - 1)) {
    const run = { point: ordinal >> 1, trial: ordinal % 2 };
    const data = bytesOf(Int16Array.from(range(2 * 3 * 4000), (at) => (at % 1000) + ordinal));
    const own = { tag: 'sweep', dtype: 'ci16_le', shape: [3, 4000], scale: 0.5, data, state: { ordinal } };
    const metrics = [
      ...['ls', 'θ'].map((estimator, index) => ({ estimator, name: 'lossDb', value: 10 * ordinal + index })),
      ...[1, 2].map((value) => ({ estimator: 'ls', name: 'steps', value, weight: 3 })),
    ];
    await writer.write({ type: 'run-start', run });
    await writer.write({ type: 'capture', run, capture: capture(0, own) });
    await writer.write({ type: 'run-end', run, end: runEnd(run, { captures: 1, metrics }) });
  }
  await writer.finish('interrupted');
  return (await exportCampaign(1, join(dirname(db), 'out.h5'), { db })).file;
}

function evaluate(file, expression) {
  const script = `import json, sys, h5py, xarray\nd = xarray.open_dataset(sys.argv[1])\nprint(json.dumps(${expression}))`;
  return JSON.parse(execFileSync(python, ['-c', script, file], { encoding: 'utf8' }));
}

describeWithPython(
  'an export to HDF5',
  () => {
    it('has the swept keys, trial and estimator as labelled dimensions, and scaled captures', async () => {
      const file = await exported(
        [-10, 0].flatMap((snrDb) => ['a', 'b/c'].map((kind) => ({ 'scene.snrDb': snrDb, kind }))),
      );
      const found = evaluate(
        file,
        `dict(dims=d.lossDb.dims, units=[d.lossDb.units, d['scene.snrDb'].units], name=d.attrs['name'],
          loss=float(d.lossDb.sel({'scene.snrDb': 0, 'kind': 'a', 'trial': 1, 'estimator': 'θ'})),
          missing=int(d.lossDb.isnull().sum()), done=int(d.done.sum()),
          steps=[v.sel(estimator='ls')[0, 0, 0].values.tolist() for v in (d.steps, d.steps_weight)],
          sample=d.sweep[6, 1, 5].values.tolist(), point=int(d.sweep[6].sweep_point),
          state=json.loads(d.sweep_states.values[int(d.sweep_state[6])]), shape=h5py.File(sys.argv[1])['sweep'].shape)`,
      );
      expect(found).toEqual({
        ...{ dims: ['scene.snrDb', 'kind', 'trial', 'estimator'], units: ['dB', 'dB'], name: 'Größe' },
        ...{
          loss: 51,
          missing: 2,
          done: 7,
          steps: [
            [1, 2],
            [3, 3],
          ],
        },
        ...{ sample: [8, 8.5], point: 3, state: { ordinal: 6 }, shape: [7, 3, 4000, 2] },
      });
    });

    it('has the dimension "point" where the points fill no grid', async () => {
      const file = await exported([
        { paths: 1, snrDb: 5 },
        { paths: 2, snrDb: 7 },
      ]);
      const found = evaluate(file, '[d.lossDb.dims, d.lossDb.snrDb.values.tolist(), float(d.lossDb[1, 0, 0])]');
      expect(found).toEqual([['point', 'trial', 'estimator'], [5, 7], 20]);
    });
  },
  ['h5py', 'h5netcdf', 'xarray'],
);
