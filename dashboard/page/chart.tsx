import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { drawFigure } from '../figures/draw.js';
import type { Figure } from '../figures/figure.js';
import type { NumbersPage } from '../figures/numbers.js';
import type { ChartQuery } from '../views/run.js';
import { urlOf } from './api.js';
import { useAnswer, useWidth } from './hooks.js';
import { Pending } from './parts.js';
import { Pager, Table, type Column } from './tables.js';

const MIN_WIDTH_PX = 260;

const TITLES: Readonly<Record<string, string>> = {
  ...{ spectrum: 'Angle spectrum', paths: 'Paths', state: 'Device state' },
  ...{ samples: 'Samples', iq: 'IQ', periodogram: 'Spectrum', trace: 'Trace' },
};

/** Every value, from the server, since the picture may have been thinned. */
function Numbers({ query }: { query: ChartQuery }): JSX.Element {
  const [offset, turn] = useState('');
  const { value: page, error } = useAnswer<NumbersPage>(urlOf('/api/table', { ...query, offset }));
  if (!page) return <Pending error={error} />;
  const { caption, header, rows } = page;
  const columns = header.flatMap((title, i): Column<(typeof rows)[number]>[] => {
    if (rows.every((row) => (row[i] ?? '') === '')) return [];
    const style = rows.some((row) => typeof row[i] === 'number') ? 'number' : undefined;
    const brief = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(5)));
    return [{ title, style, cell: (row) => (typeof row[i] === 'number' ? brief(row[i]) : row[i]) }];
  });
  return (
    <>
      {caption && <p>{caption}</p>}
      <div class="short">
        <Table label="The chart's numbers" columns={columns} rows={rows} />
      </div>
      <Pager page={page} onTurn={turn} />
    </>
  );
}

interface ChartProps {
  readonly campaigns: number | string;
  readonly query: ChartQuery;
  /** By default, that of its kind. */
  readonly title?: string;
  /** Whether to leave it out where no run has its metric, as none has a power in dBm on an uncalibrated bench. */
  readonly optional?: boolean;
}

/** One of `plot`'s charts, drawn here at the width that it has. */
export function Chart(props: ChartProps): JSX.Element {
  const { campaigns, query, title = TITLES[String(query.kind)], optional } = props;
  const fileUrl = (format: string): string => urlOf(`/api/chart.${format}`, { campaigns, ...query });
  const { value: figure, error, code, stale } = useAnswer<Figure>(fileUrl('json'));
  const [asNumbers, showNumbers] = useState(false);
  const frame = useRef<HTMLDivElement>(null);
  const widthPx = Math.max(useWidth(frame), MIN_WIDTH_PX);
  const drawing = useMemo(
    () => figure && drawFigure(figure, { widthPx, ink: 'currentColor', paper: 'var(--card)', tooltips: true }),
    [figure, widthPx],
  );
  return (
    <figure class="card" aria-busy={stale} hidden={optional && code === 'NO_VALUES'}>
      <figcaption>
        <h3>{title}</h3>
        {figure && (
          <span class="links">
            <button aria-pressed={asNumbers} onClick={() => showNumbers(!asNumbers)}>
              Table
            </button>
            {['svg', 'png', 'csv'].map((format) => (
              <a href={fileUrl(format)} download>
                {format.toUpperCase()}
              </a>
            ))}
          </span>
        )}
      </figcaption>
      <div ref={frame}>
        {figure ? (
          asNumbers ? (
            <Numbers key={fileUrl('json')} query={{ campaigns, ...query }} />
          ) : (
            drawing
          )
        ) : (
          <p class="muted">{error}</p>
        )}
      </div>
    </figure>
  );
}

export function Charts({ campaign, queries }: { campaign: number; queries: readonly ChartQuery[] }): JSX.Element {
  return (
    <div class="cards">
      {queries.map((query) => (
        <Chart campaigns={campaign} query={query} />
      ))}
    </div>
  );
}
