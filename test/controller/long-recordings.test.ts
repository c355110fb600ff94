import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { importFiles } from '../../controller/analysis/importing/import-files.js';
import { estimateFile } from '../../controller/analysis/recordings/estimate-file.js';
import { Random } from '../../core/signal/random.js';
import { Log } from '../../db/log.js';
import { music } from '../../estimators/angles/estimators.js';
import { StreamedRecording } from '../../formats/streamed-recording.js';
import { beamrigJson, scratchFolder } from '../support/cli.js';

const [CHANNELS, SAMPLES, ANGLE_DEG] = [4, 140_000, 20];
const bytes = (values) => Buffer.from(values.buffer);
const saved = (files) => join(scratchFolder(files), Object.keys(files)[0]);

/** A tone from ANGLE_DEG in weak noise, with a DC offset: 4.5 MB of interleaved cf32. */
const wave = (() => {
  const noise = new Random(['long']).complexNormals([SAMPLES, CHANNELS]).data;
  return Float32Array.from(noise, (value, i) => {
    const [sample, channel] = [Math.floor(i / 2 / CHANNELS), (i >> 1) % CHANNELS];
    const phase = 0.7 * sample + Math.PI * channel * Math.sin((ANGLE_DEG * Math.PI) / 180);
    return (i % 2 ? Math.sin(phase) : Math.cos(phase) + 0.5) + 0.1 * value;
  });
})();

function npy(shape, fortran, values) {
  const header = `{'descr': '<f4', 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape},), }`;
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1'), bytes(values)]);
}

function sigmf(data, global = {}, captures = []) {
  const meta = { global: { 'core:datatype': 'ci8', 'core:sample_rate': 10, ...global }, captures };
  return { 'a.sigmf-meta': JSON.stringify(meta), 'a.sigmf-data': data };
}

async function imported(files, settings, options) {
  const folder = scratchFolder(files);
  const db = join(folder, 'log.db');
  const paths = Object.keys(files).flatMap((name) => (name.endsWith('-data') ? [] : [join(folder, name)]));
  const [campaign] = await importFiles(paths, { db, settings, ...options });
  const sql = 'SELECT trial, tag, shape, time, data FROM stored_captures c JOIN runs r ON r.id = run_id ORDER BY c.id';
  const captures = Log.read({ db }, (log) => log.query(sql)).map(({ data, ...facts }) => ({
    ...facts,
    data: Buffer.from(data),
  }));
  return { campaign, captures };
}

describe('a long recording', () => {
  const settings = { rawChannels: CHANNELS, sources: 1 };

  it.each([{}, { removeMean: true, conjugate: true }])('gives in blocks what it gives whole, with %o', async (more) => {
    const holed = wave.slice().fill(NaN, 0, 2 * CHANNELS * 20_000);
    const path = saved({ 'a.cf32': bytes(holed) });
    const streamed = await estimateFile('music', path, { ...settings, ...more });
    const whole = await estimateFile({ ...music }, path, { ...settings, ...more });
    expect(streamed.droppedSnapshots).toBe(20_000);
    expect(streamed.warnings).toEqual(whole.warnings);
    streamed.result.eigenvalues.forEach((value, i) => expect(value / whole.result.eigenvalues[i]).toBeCloseTo(1, 8));
    if (more.removeMean) expect(streamed.result.anglesDeg[0]).toBeCloseTo(-ANGLE_DEG, 1);
    else expect(streamed.warnings.map(({ code }) => code)).toContain('DC_OFFSET');
  });

  it('is refused for an infinite value, a wrong checksum or a transposed layout', async () => {
    const infinite = saved({ 'a.cf32': bytes(wave.slice().fill(Infinity, -1)) });
    await expect(estimateFile('music', infinite, settings)).rejects.toThrow('not finite');
    await expect(estimateFile('music', infinite, { ...settings, elementAxis: 1 })).rejects.toThrow('140000 elements');
    const damaged = saved(sigmf(bytes(wave), { 'core:num_channels': 2, 'core:sha512': '00' }));
    await expect(estimateFile('music', damaged)).rejects.toThrow('SHA-512');
  });

  it('is inspected by its head', async () => {
    const { arrays } = await beamrigJson(['inspect', saved({ 'a.cf32': bytes(wave) }), '--set', 'rawChannels=4']);
    expect(arrays.samples).toMatchObject({ shape: [CHANNELS, SAMPLES], dtype: 'complex64' });
    expect(arrays.samples.head.re).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((sample) => wave[2 * CHANNELS * sample]));
  });

  it('stays one capture where that can hold it', async () => {
    const { campaign, captures } = await imported({ 'a.cf32': bytes(wave) }, { rawChannels: CHANNELS });
    const byChannel = wave.map(
      (_, i) => wave[2 * (((i >> 1) % SAMPLES) * CHANNELS + Math.floor(i / 2 / SAMPLES)) + (i % 2)],
    );
    expect(campaign).toMatchObject({ runs: 1, captures: 1, warnings: [] });
    expect(captures[0].data.equals(bytes(byChannel))).toBe(true);
  });
});

describe('blocks', () => {
  it.each([
    [[2, 5], false, [1, 2, 6, 7]],
    [[2, 5], true, [2, 4, 3, 5]],
    [[5, 2], false, [2, 3, 4, 5]],
    [[5, 2], true, [1, 6, 2, 7]],
    [[10], false, [1, 2]],
  ])('of a .npy of %j, Fortran order %s, run along its longer axis', async (shape, fortran, expected) => {
    const path = saved({ 'a.npy': npy(shape, fortran, Float32Array.from(Array(10).keys())) });
    expect([...(await StreamedRecording.open(path, {}, 0)).read(1, 2).data]).toEqual(expected);
  });

  it("of SigMF become timed trials, across a segment's header", async () => {
    const data = bytes(Int8Array.of(1, 2, 3, 4, 5, 6, 99, 99, 99, 7, 8, 9, 10));
    const segments = [{ 'core:sample_start': 0 }, { 'core:sample_start': 3, 'core:header_bytes': 3 }];
    const files = sigmf(data, { 'core:sha512': createHash('sha512').update(data).digest('hex') }, segments);
    const { captures } = await imported(files, { captureSamples: 2 });
    expect(captures.map(({ trial, time }) => [trial, time])).toEqual([[0, 0], [1, 0.2], [2, 0.4]]); // prettier-ignore
    const expected = Float32Array.from(Array(10).keys(), (i) => (i + 1) / 128);
    expect(Buffer.concat(captures.map((capture) => capture.data))).toEqual(bytes(expected));
  });

  it('of a file for each antenna are joined run by run, with what they warn of', async () => {
    const files = {
      'rx0.cf32': bytes(new Float32Array(6)),
      'rx1.cf32': bytes(Float32Array.of(0, 0, 0, 0, 9.91e37, 0)),
    };
    const { campaign, captures } = await imported(files, { captureSamples: 2, join: 'elements' }, { together: true });
    expect(captures.map(({ trial, tag, shape }) => `${trial} ${tag} ${shape}`)).toEqual([
      '0 rx0 [1,2]',
      '0 rx1 [1,2]',
      '1 rx0 [1,1]',
      '1 rx1 [1,1]',
    ]);
    expect(campaign.warnings.map(({ code }) => code)).toEqual(['NO_VALUE']);
  });

  it('are refused for a format that is read whole', async () => {
    await expect(imported({ 'a.csv': '1,2\n3,4\n' }, { captureSamples: 1 })).rejects.toThrow('does not apply');
  });
});
