import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chartOf } from '../../dashboard/charts/plot.js';
import { renderFigure } from '../../dashboard/figure-files.js';
import { Appearances } from '../../dashboard/figures/appearance.js';
import { numbersPage } from '../../dashboard/figures/numbers.js';
import { thinFigure } from '../../dashboard/figures/thinning.js';
import { comparisonView } from '../../dashboard/views/comparison.js';
import { Log } from '../../db/log.js';
import { NMSE, scratchLog, writeCampaign } from '../support/logs.js';

const POWER = { name: 'powerDb', title: 'Power (dB)', statistics: ['powerMean'], axis: 'linear' };
const PHASE = { name: 'phaseDeg', title: 'Phase (°)', statistics: ['phaseMean'], axis: 'linear' };

const upTo = (count, step = 1) => Array.from({ length: count }, (_, i) => i * step);
const gridOf = (keys) =>
  Object.entries(keys).reduce(
    (all, [key, values]) => all.flatMap((at) => values.map((value) => ({ ...at, [key]: value }))),
    [{}],
  );

/** A campaign over a grid of values. `scores` gives each metric's value at a point. */
function measured(keys, scores = () => ({ powerDb: 0 }), { estimators = ['measured'], ...changes } = {}) {
  const sweep = gridOf(keys);
  const endOf = ({ point, trial }) => ({
    metrics: estimators.flatMap((estimator) =>
      Object.entries(scores(sweep[point], trial, estimator)).map(([name, value]) => ({
        estimator,
        name,
        value,
        weight: 1 + trial,
      })),
    ),
  });
  return { sweep, trials: 1, metrics: [POWER], endOf, ...changes };
}

async function logOf(...campaigns) {
  const db = scratchLog();
  for (const campaign of campaigns) await writeCampaign(db, campaign);
  return db;
}

const groupsOf = ({ series }) => [...new Set(series.map(({ group }) => group))];
const textsOf = async (figure, width) =>
  Array.from((await renderFigure(figure, 'svg', width)).matchAll(/<text[^>]*>([^<]*)/g), ([, text]) => text);

describe('the charts of random sweeps', () => {
  const TITLES = { azimuthDeg: 'Azimuth (°)', pattern: 'Pattern', mode: 'Mode' };
  const some = (values) => fc.subarray(values, { minLength: 1 });
  const sweeps = fc.record(
    { azimuthDeg: some([-30, 0, 30, 60]), pattern: some(upTo(9)), mode: some(['a', 'b']) },
    { requiredKeys: ['azimuthDeg'] },
  );
  const campaigns = fc.record({
    keys: sweeps,
    trials: fc.integer({ min: 1, max: 2 }),
    estimators: some(['ls', 'issac']),
    metrics: fc.constantFrom([POWER, NMSE], [POWER, NMSE], [NMSE]),
    values: fc.array(fc.oneof({ weight: 9, arbitrary: fc.integer({ min: 1, max: 90 }) }, fc.constant(NaN)), {
      minLength: 31,
      maxLength: 31,
    }),
  });

  /** The rows of `show` that a row of a CSV file claims to be, going by its text alone. */
  function claimedBy(record, summary, metric) {
    const said = {
      ...record,
      ...Object.fromEntries((record.group ?? '').split(', ').map((part) => part.split(' = '))),
    };
    const told = (key) =>
      said[TITLES[key]] ?? said[TITLES[key].replace(' (°)', '')]?.replace('−', '-').replace('°', '');
    return summary.filter(
      (row) =>
        row.metric === metric &&
        row.estimator === (record.series ?? record.Estimator) &&
        Object.entries(row.params).every(([key, value]) => (told(key) ?? String(value)) === String(value)),
    );
  }

  it('give the numbers of `show` in table and CSV, and draw every campaign or say why not', async () => {
    const property = fc.asyncProperty(fc.array(campaigns, { minLength: 1, maxLength: 3 }), async (all) => {
      const db = await logOf(
        ...all.map(({ keys, values, metrics, ...rest }, i) => {
          let next = 0;
          const scores = () => Object.fromEntries(metrics.map(({ name }) => [name, values[next++ % values.length]]));
          return measured(keys, scores, { ...rest, metrics, name: `c${i + 1}` });
        }),
      );
      const ids = all.map((_, i) => i + 1);
      const summaries = ids.map((id) => Log.read(db, (log) => log.summary(id).summary));
      const where = [`azimuthDeg=${all[0].keys.azimuthDeg[0]}`];
      const charts = [
        [ids, {}],
        [ids, { kind: 'polar' }],
        [ids, { where }],
        [[1], { kind: 'heatmap' }],
      ];
      for (const [shown, options] of charts) {
        for (const { name: metric, title } of all[0].metrics) {
          const figure = await chartOf(db, shown, { ...options, metric }).catch((error) => error);
          if (figure instanceof Error) {
            expect(figure.code).toMatch(options.kind ? /NOTHING_TO_PLOT|NO_VALUES/ : /NO_VALUES/);
            continue;
          }
          const records = parse(await renderFigure(figure, 'csv'), { columns: true });
          const { header, rows } = numbersPage(figure, 0, Infinity);
          expect(rows.map((row) => row.map((cell) => String(cell ?? '')))).toEqual(
            records.map((record) => header.map((name) => record[name])),
          );
          const idOf = ({ group }) => (shown.length > 1 ? Number(group[1]) : 1);
          for (const record of records.filter((one) => one[title] !== '')) {
            const claimed = claimedBy(record, summaries[idOf(record) - 1], metric);
            expect(claimed.map(({ value }) => value)).toEqual([expect.closeTo(Number(record[title]), 9)]);
            if (record.high) expect(Number(record.high)).toBe(claimed[0].high);
          }
          for (const id of shown.filter((one) => !records.some((record) => idOf(record) === one)))
            expect(figure.notes.join()).toContain(`c${id} is left out`);
        }
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe('a cut', () => {
  it('is the same for a level and its phase, and is named in the CSV file, under a title and in a note', async () => {
    const scores = ({ frequencyHz }) => ({ phaseDeg: frequencyHz / 1e8, powerDb: -Math.abs(frequencyHz - 3e8) / 1e8 });
    const db = await logOf(
      measured({ volts: [0, 1], frequencyHz: upTo(20, 1e8) }, scores, { metrics: [PHASE, POWER] }),
    );
    for (const metric of ['powerDb', 'phaseDeg']) {
      const figure = await chartOf(db, [1], { metric, title: 'Shifter' });
      expect(await textsOf(figure, 800)).toEqual(
        expect.arrayContaining([
          'Frequency = 300 MHz',
          'Cut at the highest Power (dB), among 20 values of Frequency (Hz).',
        ]),
      );
      expect(parse(await renderFigure(figure, 'csv'), { columns: true })[0]['Frequency (Hz)']).toBe('300000000');
    }
    expect((await chartOf(db, [1], { where: 'frequencyHz=1e8' })).caption).toBe('Frequency = 100 MHz');
  });

  it('keeps the values that the user lists, each in a colour of its own', async () => {
    const db = await logOf(measured({ azimuthDeg: [0, 1], pattern: upTo(40) }));
    const figure = await chartOf(db, [1], { where: 'pattern<30' });
    const appearances = new Appearances(figure);
    expect(new Set(figure.series.map((one) => appearances.of(one).colour)).size).toBe(30);
  });
});

describe('a comparison', () => {
  it('neither cuts nor plots along a value that only differs between its campaigns, and names it in the legend', async () => {
    const at = (carrierHz) => measured({ carrierHz: [carrierHz], azimuthDeg: [0, 10], pattern: upTo(20) });
    const db = await logOf(at(5e9), at(6e9));
    const figure = await chartOf(db, [1, 2]);
    expect([figure.x.title, groupsOf(figure)]).toEqual(['Azimuth (°)', ['Carrier = 5 GHz', 'Carrier = 6 GHz']]);
    expect(Log.read(db, (log) => comparisonView(log, ['1', '2'])).keys.map(({ key }) => key)).toEqual([
      'azimuthDeg',
      'pattern',
    ]);
  });

  it('cuts each campaign at its own peak where they share no value', async () => {
    const from = (name, first) =>
      measured(
        { azimuthDeg: [0, 10], pattern: upTo(20).map((i) => first + i) },
        ({ pattern }) => ({ powerDb: pattern }),
        { name },
      );
    const figure = await chartOf(await logOf(from('a', 0), from('b', 100)), [1, 2]);
    expect(groupsOf(figure)).toEqual(['a, Pattern = 19', 'b, Pattern = 119']);
  });

  it('gives a setting that only the other campaign sweeps its own value', async () => {
    const fixed = measured({ azimuthDeg: [0, 10] }, undefined, { name: 'b', rig: { scene: { paths: 4 } } });
    const db = await logOf(measured({ azimuthDeg: [0, 10], 'scene.paths': [1, 2] }, undefined, { name: 'a' }), fixed);
    expect(groupsOf(await chartOf(db, [1, 2], { where: 'paths=2' }))).toEqual(['a, Paths = 2', 'b, Paths = 4']);
  });

  it('takes no axis and no cut from a campaign that measured something else', async () => {
    const pattern = measured({ azimuthDeg: [0, 10], pattern: upTo(20) }, undefined, { name: 'a' });
    const errors = measured({ snrDb: [0, 10] }, () => ({ nmse: 1 }), { name: 'b', metrics: [NMSE] });
    const db = await logOf(pattern, errors);
    const { x, caption, notes } = await chartOf(db, [1, 2], { metric: 'nmse' });
    expect([x.title, caption, notes]).toEqual(['SNR (dB)', undefined, ['a is left out: it has no NMSE here.']]);
    expect((await chartOf(db, [1, 2])).x.title).toBe('Azimuth (°)');
  });

  it('counts only the values that were swept, where one campaign lacks the key of the cut', async () => {
    const db = await logOf(measured({ azimuthDeg: [0, 10] }), measured({ azimuthDeg: [0, 10], pattern: upTo(20) }));
    expect((await chartOf(db, [1, 2])).notes[0]).toContain('among 20 values of Pattern');
  });

  it('draws some of each campaign where there are too many series', async () => {
    const many = measured({ azimuthDeg: [0, 10] }, undefined, { estimators: upTo(50).map((i) => `e${i}`) });
    const { series, notes } = thinFigure(await chartOf(await logOf(many, many), [1, 2]));
    expect([series.filter(({ campaign }) => campaign === 2).length, notes]).toEqual([
      24,
      [expect.stringContaining('48 of 100')],
    ]);
  });

  it("keeps each campaign's look from chart to chart, and tells their theories apart", async () => {
    const both = () => ({ powerDb: 1, nmse: 1 });
    const level = (name, scores) => measured({ snrDb: [0, 10] }, scores, { name, metrics: [POWER, NMSE] });
    const db = await logOf(level('a'), level('b', both), {}, { name: 'other' });
    const looksOf = async (ids, metric, wanted) => {
      const figure = await chartOf(db, ids, { metric });
      return figure.series.filter(wanted).map((one) => new Appearances(figure).of(one));
    };
    const ofB = ({ group }) => group === 'b';
    expect(await looksOf([1, 2], 'nmse', ofB)).toEqual(await looksOf([1, 2], 'powerDb', ofB));
    const theories = await looksOf([3, 4], 'nmse', ({ name }) => name === 'theory:ls');
    expect(new Set(theories.map(({ dash }) => dash)).size).toBe(2);
  });

  it('lines up angles that have other names and count from another zero', async () => {
    const peakAt = (key, angles, peakDeg, name) =>
      measured({ [key]: angles }, (at) => ({ powerDb: at[key] === peakDeg ? 0 : -20 }), { name });
    const db = await logOf(
      peakAt('azimuthDeg', [-180, -90, 0, 90], -180, 'a'),
      peakAt('tableDeg', upTo(4, 90), 270, 'b'),
    );
    const { series } = await chartOf(db, [1, 2], { x: 'azimuthDeg,tableDeg', xOffsets: '0,-90' });
    const curves = series.map(({ data }) => data.map(({ x, y }) => [x, y]));
    expect([series[1].group, curves[1]]).toEqual(['b, Azimuth shifted by −90°', curves[0]]);
    await expect(chartOf(db, [1, 2], { xOffsets: '90' })).rejects.toThrow('one for each');
  });
});

it.each([
  [0, ['theory']],
  [1, ['theory, Bits = 2', 'theory, Bits = 3']],
])('names a theory for each group only if they differ, here by %d', async (slope, labels) => {
  const scores = ({ bits }, _, estimator) => ({ powerDb: 1 + (estimator === 'theory:ls' ? slope : 1) * bits });
  const db = await logOf(
    measured({ snrDb: [0, 10], bits: [2, 3] }, scores, { estimators: ['ls', 'mmse', 'theory:ls'] }),
  );
  const legend = new Appearances(await chartOf(db, [1])).legend().map(({ label }) => label);
  expect(legend.filter((label) => label.startsWith('theory'))).toEqual(labels);
});

describe('a polar chart', () => {
  const lineOf = async (figure) => /class="line"[^>]* d="([^"]+)"/.exec(await renderFigure(figure, 'svg'))[1];

  it('draws radians where it draws the same angles in degrees', async () => {
    const over = (key, step) => measured({ [key]: upTo(8, step) }, (at) => ({ powerDb: -Math.round(at[key] / step) }));
    const db = await logOf(over('angleRad', 0.7854), over('angleDeg', 45));
    const [radians, degrees] = await Promise.all([1, 2].map((id) => chartOf(db, [id], { kind: 'polar' })));
    expect(await lineOf(radians)).toBe(await lineOf(degrees));
  });

  it('cuts a sphere in planes through its pole, and never round it', async () => {
    const gain = ({ thetaDeg, phiDeg }) => ({ powerDb: -(thetaDeg / 10) * (phiDeg === 180 ? 2 : 1) });
    const db = await logOf(measured({ phiDeg: upTo(12, 30), thetaDeg: upTo(10, 10) }, gain));
    const { series, caption } = await chartOf(db, [1], { kind: 'polar', where: 'phiDeg=0' });
    expect([caption, series[0].data[0], series[0].data.at(-1)]).toMatchObject([
      'Phi = 0°',
      { x: -90, y: -18 },
      { x: 90, y: -9 },
    ]);
    expect((await chartOf(db, [1], { kind: 'polar', x: 'phiDeg' })).caption).toBe('Theta = 10°');
  });

  it.each([
    [-85, []],
    [-95, ['The scale ends 49 dB below the peak, and lower values are drawn at its end.']],
  ])('says where its scale ends if a null of %d dB passes it', async (nullDb, notes) => {
    const db = await logOf(
      measured({ azimuthDeg: [0, 10] }, ({ azimuthDeg }) => ({ powerDb: azimuthDeg ? nullDb : -41 })),
    );
    expect(thinFigure(await chartOf(db, [1], { kind: 'polar' })).notes ?? []).toEqual(notes);
  });

  it('says so where it takes plain numbers for degrees', async () => {
    const { notes } = await chartOf(await logOf(measured({ pattern: upTo(3) })), [1], { kind: 'polar', x: 'pattern' });
    expect(notes).toEqual(['Pattern has no unit of angle, and is drawn as degrees.']);
  });
});

it.each(['curve', 'polar', 'heatmap'])('breaks a long title of a %s into lines, and keeps its unit', async (kind) => {
  const db = await logOf(measured({ azimuthDeg: [0, 10], pattern: [1, 2] }));
  const long = (unit) => `A very long title that no narrow column of a journal has the room for ${unit}`;
  const texts = await textsOf(await chartOf(db, [1], { kind, xLabel: long('(°)'), yLabel: long('(dBm)') }), 336);
  expect(Math.max(...texts.map(({ length }) => length))).toBeLessThan(55);
  expect(['(°)', '(dBm)'].map((unit) => texts.join().includes(unit))).toEqual([true, true]);
});
