import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCampaign } from '../../controller/campaigns/campaign.js';
import { bytesOf } from '../../core/samples.js';
import { chartOf } from '../../dashboard/charts/plot.js';
import { renderFigure } from '../../dashboard/figure-files.js';
import { captureView } from '../../dashboard/views/capture.js';
import { runView } from '../../dashboard/views/run.js';
import { Log } from '../../db/log.js';
import { CampaignWriter } from '../../db/writer.js';
import { buildScale } from '../../dashboard/figures/scales.js';
import { beamrig, projectPath } from '../support/cli.js';
import { campaignStart, capture, runEnd, scratchLog, writeCampaign, writePattern } from '../support/logs.js';
import { smallProject } from '../support/small-project.js';
import { describeWith } from '../support/programs.js';
import { lossDb, surfaceRig } from '../support/surface-rig.js';

/** Student's t at 97.5% with two degrees of freedom, from tables. */
const T2 = 4.302653;

const svgOf = async (db, campaigns, options) => renderFigure(await chartOf(db, campaigns, options), 'svg');
const seriesIn = (svg, label) =>
  svg.split('<g class="series"').find((part) => part.startsWith(` aria-label="${label}"`));

/** The places along a series' line, in pixels. */
function lineOf(svg, label) {
  const numbers = /class="line"[^>]* d="M([^"]+)"/.exec(seriesIn(svg, label))[1].split(' ').map(Number);
  return numbers.flatMap((x, i) => (i % 2 === 0 ? { x, y: numbers[i + 1] } : []));
}

async function logOf(...campaigns) {
  const db = scratchLog();
  for (const campaign of campaigns) await writeCampaign(db, campaign);
  return db;
}

async function logOfCapture(changes, start) {
  const db = scratchLog();
  const writer = await CampaignWriter.start(db, campaignStart(start));
  const run = { point: 0, trial: 0 };
  await writer.write({ type: 'run-start', run });
  await writer.write({ type: 'capture', run, capture: capture(0, changes) });
  await writer.write({ type: 'run-end', run, end: runEnd(run) });
  await writer.finish('done');
  return db;
}

describe('a curve', () => {
  it('is written as a small SVG with error bars and theory, as PNG, and as its numbers', async () => {
    const cwd = dirname(await logOf({}));
    const { status } = await beamrig(['plot', '--out', 'a.svg', '--out', 'a.png', '--out', 'a.csv'], { cwd });
    expect(status).toBe(0);

    const svg = readFileSync(join(cwd, 'a.svg'), 'utf8');
    expect(svg.length).toBeLessThan(5000);
    expect(svg).toContain('>SNR (dB)<');
    expect(seriesIn(svg, 'ls')).toContain('class="error-bars"');
    expect(seriesIn(svg, 'ls (theory)')).toContain('stroke-dasharray');
    expect(seriesIn(svg, 'ls (theory)')).not.toContain('error-bars');
    // On a log axis, ls falls by a decade and issac lies a factor of four below it.
    const [ls, issac] = [lineOf(svg, 'ls'), lineOf(svg, 'issac')];
    expect((issac[0].y - ls[0].y) / (ls[1].y - ls[0].y)).toBeCloseTo(Math.log10(4), 2);
    expect(lineOf(svg, 'ls (theory)')).toEqual(ls);

    const png = readFileSync(join(cwd, 'a.png'));
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16)]).toEqual(['PNG', 3 * 480]);
    const [header, first] = readFileSync(join(cwd, 'a.csv'), 'utf8').split('\n');
    expect(header).toBe('series,group,SNR (dB),NMSE,low,high');
    const expected = [-10, 0.4, 0, 0.4 + (T2 * 0.2) / Math.sqrt(3)].map((value) => expect.closeTo(value, 5));
    expect(first.split(',').slice(2).map(Number)).toEqual(expected);
  });

  it('replaces a file of numbers only when told, and writes nothing before it refuses', async () => {
    const cwd = dirname(await logOf({}));
    const plot = (...more) => beamrig(['plot', '--out', 'a.svg', '--out', 'a.csv', ...more], { cwd });
    writeFileSync(join(cwd, 'a.csv'), 'measured by hand');
    expect(await plot()).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
    expect(readdirSync(cwd).sort()).toEqual(['a.csv', 'beamrig.db']);
    expect((await plot('--force')).status).toBe(0);
    expect(readFileSync(join(cwd, 'a.csv'), 'utf8')).toMatch(/^series,/);
  });

  it('overlays campaigns, named by their sources, their names or the user', async () => {
    const db = await logOf({}, { source: 'hardware' }, { name: 'other' });
    const groups = async (...request) => [...new Set((await chartOf(db, ...request)).series.map(({ group }) => group))];
    expect(await groups([1, 2])).toEqual(['twin', 'hardware']);
    expect(await groups([1, 3])).toEqual(['sweep', 'other']);
    expect(await groups([1, 2], { names: 'before,after' })).toEqual(['before', 'after']);
  });

  it("lays an import's bare key along a rig's dotted one", async () => {
    const db = await logOf({}, { source: 'imported', sweep: [{ snrDb: -5 }, { snrDb: 5 }] });
    const { series } = await chartOf(db, [1, 2], { estimators: 'issac' });
    expect(series.map(({ data }) => data.map(({ x }) => x).join())).toEqual(['-10,0', '-5,5']);
  });

  it('splits by a second swept key but not by a linked one, and takes a log axis for doubling values', async () => {
    const sweep = [8, 16, 32, 64].flatMap((m) => [0, 10].map((snr) => ({ m, chains: m / 8, 'scene.snrDb': snr })));
    const db = await logOf({ sweep });
    const figure = await chartOf(db, [1], { estimators: 'issac' });
    expect(figure.x).toMatchObject({ scale: 'log', ticks: [8, 16, 32, 64] });
    expect(figure.series.map(({ group }) => group)).toEqual(['SNR = 0 dB', 'SNR = 10 dB']);

    const cut = await chartOf(db, [1], { estimators: 'issac', x: 'snrDb', where: 'm=8', yScale: 'db' });
    expect(cut.series.map(({ data }) => data.map(({ y }) => y))).toEqual([[expect.closeTo(-10), expect.closeTo(-20)]]);
  });

  it('keeps an error rate on its log axis where no error was counted, and says what it leaves out', async () => {
    const rates = { qam: [1e-2, 1e-3, 0], 'theory:qam': [1e-2, 1e-3, 1e-30] };
    const db = await logOf({
      sweep: [0, 10, 20].map((snrDb) => ({ snrDb })),
      metrics: [{ name: 'ber', title: 'Bit error rate', statistics: ['mean'], axis: 'log', domain: 'share' }],
      endOf: ({ point }) => ({
        metrics: Object.entries(rates).map(([estimator, values]) => ({ estimator, name: 'ber', value: values[point] })),
      }),
    });
    const figure = await chartOf(db, [1]);
    expect(figure.y).toMatchObject({ scale: 'log', range: [expect.closeTo(1e-4, 12), 1] });
    expect(figure.series[0].data.at(-1)).toMatchObject({ x: 20, y: 0 });
    const svg = await renderFigure(figure, 'svg');
    expect(lineOf(svg, 'qam')).toHaveLength(2);
    expect(svg).toContain('Left out: 1 point at zero');
  });

  it('labels the low end of a log axis that spans just under a decade', () => {
    const { ticks } = buildScale({ title: 'NRMSE', scale: 'log' }, [0.2, 1.6]);
    expect(ticks.map(({ label }) => label)).toEqual(['0.2', '0.5', '1']);
  });

  it('refuses what it cannot draw, and names the choices', async () => {
    const db = await logOf({});
    const refusals = [
      [{ metric: 'nsme' }, 'Did you mean "nmse"?'],
      [{ estimators: 'isac' }, 'Did you mean "issac"?'],
      [{ x: 'paths' }, 'scene.snrDb'],
      [{ where: 'snrDb=5' }, '-10, 0'],
      [{ xScale: 'log' }, 'zero or less'],
      [{ yRange: '1,0' }, 'LOW,HIGH'],
      [{ kind: 'polar' }, 'swept angle'],
      [{ kind: 'heatmap' }, 'two keys'],
      [{ kind: 'cdf', run: 1 }, 'no use for "run"'],
    ];
    for (const [options, words] of refusals) await expect(chartOf(db, [1], options)).rejects.toThrow(words);
  });
});

describe('the other charts', () => {
  it('steps a distribution at each value', async () => {
    const { series } = await chartOf(await logOf({}), [1], { kind: 'cdf', estimators: 'issac', where: 'snrDb=-10' });
    const corners = [0.05, 0.1, 0.15].flatMap((x, i) => [i, i + 1].map((rank) => ({ x, y: rank / 3 })));
    expect(series[0].data).toEqual(corners);
  });

  it("marks a spectrum's estimated and true angles", async () => {
    const figure = await chartOf(await logOf({}), [1], { kind: 'spectrum', point: 0, trial: 2 });
    expect(figure.series).toMatchObject([{ name: 'issac', marked: [{ x: 20, y: 0 }] }]);
    expect(figure.rules.at).toEqual([23]);
  });

  it('cuts a pattern through its peak, with positive angles to the right', async () => {
    const db = scratchLog();
    await writePattern(db);
    const map = await chartOf(db, [1], { kind: 'heatmap' });
    expect(map.caption).toBe('Pattern = 3');
    expect(map.cells[map.y.values.indexOf(0)][map.x.values.indexOf(30)]).toBe(-37);

    const line = lineOf(await svgOf(db, [1], { kind: 'polar', where: ['pattern=3', 'elevationDeg=0'] }), 'measured');
    const centre = { x: 240, y: line[0].y }; // the cut starts at −90°
    const peak = line[map.x.values.indexOf(30)];
    expect((Math.atan2(peak.x - centre.x, centre.y - peak.y) * 180) / Math.PI).toBeCloseTo(30, 0);
  });

  it('takes the angle with the most values round the disc, and splits by the other', async () => {
    const sweep = [0, 30].flatMap((targetDeg) => [10, 20, 30].map((rxDeg) => ({ targetDeg, rxDeg })));
    const { x, series } = await chartOf(await logOf({ sweep, trials: 1 }), [1], { kind: 'polar', estimators: 'issac' });
    expect([x.title, series.map(({ group }) => group)]).toEqual(['RX (°)', ['Target = 0°', 'Target = 30°']]);
  });

  it('keeps broadside up while a pattern has reached only its first angles', async () => {
    const db = await logOf({ sweep: [{ azimuthDeg: -60 }, { azimuthDeg: -58 }] });
    expect(await svgOf(db, [1], { kind: 'polar' })).toMatch(/>−90°<.*>0°<.*>90°</);
  });

  it('spends the colours of a map in dB on the top 40 dB, however deep a null is', async () => {
    const axis = { title: '', values: [0, 1, 2] };
    const value = { title: 'Power (dBm)', scale: 'linear' };
    const svgOfMap = (nullDbm) =>
      renderFigure({ form: 'grid', x: axis, y: { ...axis, values: [0] }, value, cells: [[-40, -60, nullDbm]] }, 'svg');
    expect(await svgOfMap(-140)).toBe(await svgOfMap(-81));
    expect(await svgOfMap(-70)).not.toBe(await svgOfMap(-80));
  });

  it('keeps a plain cut in an overlay with a sweep that must be cut', async () => {
    const db = scratchLog();
    await writePattern(db);
    await writeCampaign(db, {
      sweep: [{ 'settings.azimuthDeg': 0 }, { 'settings.azimuthDeg': 30 }],
      metrics: [{ name: 'powerDbm', title: 'Power (dBm)', statistics: ['mean'], axis: 'linear' }],
      endOf: () => ({ metrics: [{ estimator: 'measured', name: 'powerDbm', value: -50 }] }),
    });
    const { series, caption } = await chartOf(db, [1, 2], { kind: 'polar', metric: 'powerDbm' });
    expect([caption, series.at(-1).group, series.at(-1).data.length]).toEqual(['Pattern = 3', 'twin', 2]);
  });

  it('puts estimated paths beside the true ones', async () => {
    const path = (azimuthDeg) => ({ user: 0, azimuthDeg, elevationDeg: 5, delaySamples: 2, dopplerHz: 40 });
    const result = JSON.stringify({ paths: [path(10.5)] });
    const endOf = () => ({ truth: JSON.stringify({ paths: [path(10)] }), estimates: [{ estimator: 'sage', result }] });
    const { series } = await chartOf(await logOf({ endOf }), [1], { kind: 'paths', y: 'dopplerHz' });
    expect(series).toMatchObject([
      { name: 'true path', data: [{ x: 10, y: 40 }] },
      { name: 'sage', data: [{ x: 10.5, y: 40 }] },
    ]);
  });

  it.each([64, 50, 1500])("finds a tone's frequency and power in the channel that holds it: %i", async (length) => {
    const phases = Array.from({ length }, (_, n) => (-2 * Math.PI * n) / 8);
    const tone = phases.flatMap((phase) => [0.5 * Math.cos(phase), 0.5 * Math.sin(phase)]);
    const data = bytesOf(Float64Array.from([...Array(2 * length).fill(0), ...tone]));
    const state = { array: { receiver: { sampleRateHz: 8e6 } } };
    const db = await logOfCapture({ data, dtype: 'cf64_le', shape: [2, length], scale: 1, state });
    const { series } = await chartOf(db, [1], { kind: 'periodogram', channel: 1 });
    const peak = series[0].data.reduce((best, datum) => (datum.y > best.y ? datum : best));
    expect(peak).toEqual({ x: -1e6, y: expect.closeTo(20 * Math.log10(0.5), 6) });
  });

  it("lays a surface's states out by row and column", async () => {
    const devices = { ris: { specs: { surface: { geometry: { rows: 2, columns: 3 }, bits: 2 } } } };
    const db = await logOfCapture({ state: { ris: { surface: { codes: [0, 1, 2, 3, 0, 0] } } } }, { devices });
    const { cells, codes } = await chartOf(db, [1], { kind: 'state' });
    expect([cells.map((row) => row.join()), codes]).toEqual([['0,1,2', '3,0,0'], 4]);
  });

  it.each([
    ['ris-pattern', { sweep: { 'settings.azimuthDeg': [0] } }, [16, 16, 2]],
    ['phaser-sweep', { trials: 1, 'settings.codebook': { kind: 'dft' } }, [2, 4, 128]],
  ])('knows the layout that the driver fixes in %s', async (name, set, layout) => {
    const db = scratchLog();
    await runCampaign(projectPath(`examples/${name}.yaml`), { db, set });
    const { cells, codes } = await chartOf(db, [1], { kind: 'state' });
    expect([cells.length, cells[0].length, codes]).toEqual(layout);
  });

  it("draws a network analyser's capture by frequency, and offers no spectrum of it", async () => {
    const state = { array: { meter: { centerHz: 5e9, spanHz: 2e8, points: 3 } } };
    const data = bytesOf(Float64Array.of(0.1, 0, 0, 1, 0, -0.01));
    const db = await logOfCapture({ data, dtype: 'cf64_le', shape: [3], scale: 1, unit: 'ratio', state });
    const { series } = await chartOf(db, [1], { kind: 'trace' });
    expect(series[0].data).toEqual([-20, 0, -40].map((y, i) => ({ x: 4.9e9 + 1e8 * i, y: expect.closeTo(y, 9) })));
    expect(Log.read(db, (log) => captureView(log, 1)).kinds).toEqual(['trace', 'iq']);
  });

  it('puts each value at its own trial, where some runs have none', async () => {
    const endOf = ({ trial }) => ({ metrics: [{ estimator: 'ls', name: 'nmse', value: [5, NaN, 7][trial] }] });
    const { series } = await chartOf(await logOf({ endOf }), [1], { kind: 'trials', where: 'snrDb=0' });
    expect(series.map(({ data }) => data.map(({ x, y }) => `${x}: ${y}`))).toEqual([['0: 5', '2: 7']]);
  });

  it("shows on a run's page each pattern that a surface held for a whole tag", async () => {
    const db = scratchLog();
    const devices = { ris: { specs: { surface: { geometry: { rows: 1, columns: 2 }, bits: 1 } } } };
    const writer = await CampaignWriter.start(db, campaignStart({ devices }));
    const run = { point: 0, trial: 0 };
    await writer.write({ type: 'run-start', run });
    for (const [seq, tag] of ['training', 'training', 'steered', 'steered', ...'abcde'].entries()) {
      const state = { ris: { surface: { codes: [0, Math.min(seq, 1)] } } };
      await writer.write({ type: 'capture', run, capture: capture(seq, { tag, state }) });
    }
    await writer.write({ type: 'run-end', run, end: runEnd(run) });
    await writer.finish('done');
    const { charts } = Log.read(db, (log) => runView(log, 1, 0));
    expect(charts).toHaveLength(6);
    expect(await chartOf(db, [1], charts[0])).toMatchObject({ caption: 'ris (steered)', cells: [[0, 1]] });
  });

  it('draws a bounded number of points, and keeps the one peak among 100,000', async () => {
    const data = Array.from({ length: 100_000 }, (_, x) => ({ x, y: x === 54_321 ? 100 : Math.sin(x) }));
    const axis = { title: '', scale: 'linear' };
    const svg = await renderFigure(
      { form: 'lines', x: axis, y: axis, series: [{ name: 'a', group: '', data }] },
      'svg',
    );
    const heights = lineOf(svg, 'a').map(({ y }) => y);
    expect(heights.length).toBeLessThanOrEqual(600);
    expect(heights.filter((y) => y < 100)).toHaveLength(1);
  });
});

describe('a capture and a run', () => {
  it('shows the beam of the codes, with the layout of its own sweep point', async () => {
    const { db, experiment } = smallProject();
    const sweep = { 'devices.array.beamformer.phaseBits': [2, 8] };
    await runCampaign(experiment, {
      db,
      set: { sweep, trials: 1, 'settings.codebook': { kind: 'steered', anglesDeg: [30, -20] } },
    });
    const { series } = await chartOf(db, [1], { kind: 'beam', run: 2 });
    const peaks = series.map(({ data }) => data.reduce((best, datum) => (datum.y > best.y ? datum : best)));
    // Eight elements in phase, with weights of unit norm.
    expect(peaks).toEqual([30, -20].map((x) => ({ x, y: expect.closeTo(10 * Math.log10(8), 2) })));
    expect((await chartOf(db, [1], { kind: 'state', run: 2 })).codes).toBe(256);
  });

  it('draws the narrow beam of a long array at its full height', async () => {
    const geometry = { kind: 'line', elements: 512, pitchM: 0.5 };
    const beamformer = { geometry, chains: 1, architecture: 'full', phaseBits: 10, gainBits: 0 };
    const phaseCodes = Array.from({ length: 512 }, (_, m) => (1024 - m) % 1024); // 0.11° off broadside
    const start = { rig: { carrierHz: 299_792_458 }, devices: { array: { specs: { beamformer } } } };
    const db = await logOfCapture({ state: { array: { beamformer: { phaseCodes, gainCodes: [] } } } }, start);
    const { series } = await chartOf([1], { db, kind: 'beam' });
    expect(Math.max(...series[0].data.map(({ y }) => y))).toBeGreaterThan(10 * Math.log10(512) - 0.3);
  });

  it('has the power and the clipping of the chosen channel', async () => {
    const db = await logOfCapture({
      data: bytesOf(Int16Array.of(1024, 0, 0, 1024, -2048, 0, 0, -2048)),
      shape: [2, 2],
    });
    const views = [0, 1].map((channel) => Log.read(db, (log) => captureView(log, 1, channel)));
    expect(views).toMatchObject([
      { powerDb: expect.closeTo(20 * Math.log10(0.5), 6), clippedShare: 0 },
      { powerDb: expect.closeTo(0, 6), clippedShare: 0.5 },
    ]);
  });
});

describeWith(['pdffonts', 'pdfinfo', 'pdfimages', 'pdftotext'], 'a PDF', () => {
  it('has a column’s width, its font embedded, its text as text and no bitmap', async () => {
    const db = scratchLog();
    await writePattern(db);
    const cwd = dirname(db);
    const plot = (...more) => beamrig(['plot', '--kind', 'heatmap', '--out', 'a.pdf', ...more], { cwd });
    const read = (program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8' }).trim().split('\n');
    expect((await plot('--width', 'column', '--title', 'λ/2, −3 dB')).status).toBe(0);
    expect(read('pdffonts', 'a.pdf').slice(2)).toEqual([expect.stringMatching(/Arimo.* yes yes yes/)]);
    expect(read('pdfinfo', 'a.pdf').join()).toMatch(/Pages: +1,.*Page size: +252 x/);
    expect(read('pdfimages', '-list', 'a.pdf')).toHaveLength(2);
    expect(read('pdftotext', 'a.pdf', '-')).toEqual(expect.arrayContaining(['λ/2, −3 dB', 'Pattern = 3']));
    expect(await plot('--title', '天线')).toMatchObject({ status: 2, stderr: expect.stringContaining('no "天线"') });
  });
});

describeWith(['python3'], "a figure's text", () => {
  it('stays text for an XML parser and a CSV reader, whatever the names hold', async () => {
    const estimator = '=1+1,"<b>&\u0007';
    const figure = await chartOf(await logOf({ endOf: () => ({ metrics: [{ estimator, name: 'nmse', value: 1 }] }) }));
    const python = async (code, format) =>
      execFileSync('python3', ['-c', code], { input: await renderFigure(figure, format), encoding: 'utf8' });
    const texts = 'import sys, xml.etree.ElementTree as x; print(*x.parse(sys.stdin.buffer).getroot().itertext())';
    expect(await python(texts, 'svg')).toContain('=1+1,"<b>&');
    expect(await python('import sys, csv; print(list(csv.reader(sys.stdin))[1][0])', 'csv')).toBe(`'${estimator}\n`);
  });
});

describe('a chart of steps', () => {
  it('has each reading of a search and the strongest so far, without those that score it', async () => {
    const settings = { method: 'greedy-row', measurements: 3, baselineReadings: 2 };
    const experiment = { rig: 'rig.yaml', procedure: 'surface-search', settings };
    const project = smallProject({ rig: surfaceRig(), experiment });
    for (const name of ['one', 'other']) await runCampaign(project.experiment, { db: project.db, set: { name } });
    const { series, y } = await chartOf([1, 2], { db: project.db, kind: 'steps' });
    expect([y.title, ...series.map(({ name }) => name)]).toEqual(['Level (dBm)', 'one', 'one', 'other', 'other']);
    // Every flipped row is a loss, and is flipped back.
    const [soFar, each] = series.map(({ data }) => data.map(({ x, y }) => [x, y - data[0].y]));
    expect(each).toEqual([0, 4, 4].map((flips, step) => [step + 1, expect.closeTo(lossDb(flips), 1)]));
    expect(soFar).toEqual([1, 2, 3].map((step) => [step, 0]));
  });
});
