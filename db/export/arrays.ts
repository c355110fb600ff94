/** A campaign as named arrays, for .npz and .mat. */
import { sizeOf } from '../../core/arrays.js';
import { storedNumbers } from '../../core/samples.js';
import { jsonOutput, OUTPUT_TYPES, type Output } from '../../formats/writers/output.js';
import type { Snapshot } from '../snapshot.js';
import { captureNumbers, describeCampaign, eachOf, groupCaptures, type CaptureGroup } from './groups.js';

type ColumnType = 'int32' | 'float64' | 'text' | 'json';
type Cell = string | number | null | undefined;

/** Single precision holds every 16-bit integer exactly. */
const SAMPLE_OUTPUTS = {
  ci16_le: 'complex64',
  cf32_le: 'complex64',
  cf64_le: 'complex128',
  rf64_le: 'float64',
} as const;

const TABLES: Readonly<Record<string, { from: string; order: string; columns: Record<string, ColumnType> }>> = {
  runs: {
    from: 'runs',
    order: 'point, trial',
    columns: { id: 'int32', point: 'int32', trial: 'int32', status: 'text', truth: 'json' },
  },
  estimates: {
    from: 'runs JOIN (SELECT id AS seq, run_id AS run, estimator, result FROM stored_estimates) ON run = id',
    order: 'point, trial, seq',
    columns: { run: 'int32', estimator: 'text', result: 'json' },
  },
  metrics: {
    from: 'runs JOIN (SELECT *, run_id AS run FROM stored_metrics) ON run = id',
    order: 'point, trial, seq',
    columns: { run: 'int32', point: 'int32', estimator: 'text', name: 'text', value: 'float64', weight: 'float64' },
  },
};

/** @param mostBytes for one array; a larger group of captures is split */
export function* campaignArrays(snapshot: Snapshot, mostBytes = Infinity): Generator<Output> {
  const fixed = [
    jsonOutput('campaign', JSON.stringify(describeCampaign(snapshot))),
    ...points(snapshot),
    ...tables(snapshot),
  ];
  const reserved = fixed.flatMap(({ name }) => [name, name.split('_')[0]]);
  const groups = groupCaptures(snapshot, reserved, ({ dtype, shape }) => {
    const { view, parts } = OUTPUT_TYPES[SAMPLE_OUTPUTS[dtype]];
    return Math.floor(mostBytes / (sizeOf(shape) * parts * view.BYTES_PER_ELEMENT));
  });
  const index = groups.map(({ name, first }) => [
    name,
    { device: first.device, tag: first.tag, dtype: first.dtype, unit: first.unit },
  ]);
  for (const group of groups) yield* groupArrays(snapshot, group);
  yield jsonOutput('campaign_captures', JSON.stringify(Object.fromEntries(index)));
  yield* fixed;
}

function column(name: string, type: ColumnType, count: number, cells: () => Iterable<Cell>): Output {
  if (type === 'text' || type === 'json') {
    return {
      name,
      type,
      count,
      items: () => eachOf(cells(), (cell) => String(cell ?? (type === 'json' ? 'null' : ''))),
    };
  }
  const { view } = OUTPUT_TYPES[type];
  return { name, type, count, itemShape: [], items: () => eachOf(cells(), (cell) => view.of(Number(cell ?? NaN))) };
}

function points(snapshot: Snapshot): Output[] {
  const params = snapshot.campaign.points;
  const setupIds = snapshot.setupIds();
  const setups = new Map([...new Set(setupIds)].map((id, index) => [id, index]));
  return [
    column('points_params', 'json', params.length, () => eachOf(params, (values) => JSON.stringify(values))),
    column('points_setup', 'int32', params.length, () => eachOf(setupIds, (id) => setups.get(id))),
    column('setups', 'json', setups.size, () => eachOf(setups.keys(), (id) => snapshot.documentText(id))),
  ];
}

function tables(snapshot: Snapshot): Output[] {
  return Object.entries(TABLES).flatMap(([table, { from, order, columns }]) => {
    const rows = `FROM ${from} WHERE campaign_id = ?`;
    const [{ count }] = snapshot.rows<{ count: number }>(`SELECT count(*) AS count ${rows}`);
    return Object.entries(columns).map(([name, type]) =>
      column(`${table}_${name}`, type, count, () =>
        eachOf(snapshot.rows<{ cell: Cell }>(`SELECT ${name} AS cell ${rows} ORDER BY ${order}`), ({ cell }) => cell),
      ),
    );
  });
}

function groupArrays(snapshot: Snapshot, group: CaptureGroup): Output[] {
  const { name, first, ids } = group;
  const { fields, stateIds } = captureNumbers(snapshot, group);
  const samples = (): Iterable<ReturnType<typeof storedNumbers>> =>
    eachOf(ids, (id) => storedNumbers({ ...first, data: snapshot.samples(id) }));
  return [
    { name, type: SAMPLE_OUTPUTS[first.dtype], itemShape: first.shape, count: ids.length, items: samples },
    ...Object.entries(fields).map(([field, values]): Output => {
      const type = values instanceof Int32Array ? 'int32' : 'float64';
      return { name: `${name}_${field}`, type, itemShape: [ids.length], items: () => [values] };
    }),
    column(`${name}_state`, 'json', ids.length, () => eachOf(stateIds, (id) => snapshot.documentText(id))),
  ];
}
