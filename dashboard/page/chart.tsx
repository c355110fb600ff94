import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { labelOf } from '../figures/appearance.js';
import { drawFigure } from '../figures/draw.js';
import type { Figure, Origin } from '../figures/figure.js';
import type { NumbersPage } from '../figures/numbers.js';
import type { ChartQuery } from '../views/run.js';
import { urlOf } from './api.js';
import { useAnswer, useWidth } from './hooks.js';
import { Pending } from './parts.js';
import { Pager, Table, type Column } from './tables.js';

const MIN_WIDTH_PX = 260;
const CHARTS_AT_ONCE = 6;

const TITLES: Readonly<Record<string, string>> = {
  ...{ spectrum: 'Angle spectrum', paths: 'Paths', state: 'Device state', beam: 'Beams', time: 'Against time' },
  ...{ samples: 'Samples', iq: 'IQ', periodogram: 'Spectrum', trace: 'Trace', constellation: 'Constellation' },
  steps: 'Step by step',
};

/** The runs behind a point, the highest score first. */
function linkTo({ campaign, point, trial, estimator }: Origin, metric: ChartQuery[string]): string {
  const search = `point=${point}${trial === undefined ? '' : ` trial=${trial}`}`;
  const sort = metric && `-${estimator === undefined ? '' : `${estimator}.`}${String(metric)}`;
  return urlOf(`/campaigns/${campaign}/runs`, { search, metric, sort });
}

/** A map's cells are drawn a colour at a time, so the place of a click tells which it was. */
function originAt({ target, clientX, clientY }: MouseEvent, figure?: Figure): Origin | undefined {
  const toScreen = target instanceof SVGPathElement && target.closest('.cells') ? target.getScreenCTM() : null;
  if (!toScreen || figure?.form !== 'grid' || figure.campaign === undefined) return undefined;
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(toScreen.inverse());
  const point = figure.points?.at(-1 - Math.floor(y))?.[Math.floor(x)];
  return typeof point === 'number' ? { campaign: figure.campaign, point } : undefined;
}

/** Every value, from the server, since the picture may have been thinned. */
function Numbers({ query }: { query: ChartQuery }): JSX.Element {
  const [offset, turn] = useState('');
  const { value: page, error } = useAnswer<NumbersPage>(urlOf('/api/table', { ...query, offset }));
  if (!page) return <Pending error={error} />;
  const { caption, notes, header, rows, origins } = page;
  const ofSeries = header.at(-1) === 'high';
  const columns = header.flatMap((title, i): Column<(typeof rows)[number]>[] => {
    if ((ofSeries && i < 2) || rows.every((row) => (row[i] ?? '') === '')) return [];
    const style = rows.some((row) => typeof row[i] === 'number') ? 'number' : undefined;
    const digits = i < header.length - (ofSeries ? 3 : 1) ? 12 : 5; // swept values must not read alike
    const brief = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
    const heading = ofSeries && i >= header.length - 2 ? `95% ${title}` : title;
    return [{ title: heading, style, cell: (row) => (typeof row[i] === 'number' ? brief(row[i]) : row[i]) }];
  });
  if (ofSeries) {
    const cell = ([name, group]: (typeof rows)[number]): string =>
      labelOf({ name: String(name), group: String(group) });
    columns.unshift({ title: 'Series', style: 'prose', cell });
  }
  const runsOf = (row: (typeof rows)[number]): JSX.Element | null => {
    const origin = origins[rows.indexOf(row)];
    return origin ? <a href={linkTo(origin, query.metric)}>Runs</a> : null;
  };
  if (origins.some(Boolean)) columns.push({ title: <span class="unseen">Runs</span>, cell: runsOf });
  return (
    <>
      {caption && <p>{caption}</p>}
      <div class="short">
        <Table label="The chart's numbers" columns={columns} rows={rows} />
      </div>
      {notes?.map((note) => (
        <small class="muted">{note}</small>
      ))}
      <Pager page={page} onTurn={turn} />
    </>
  );
}

interface ChartProps {
  readonly campaigns: number | string;
  readonly query: ChartQuery;
  /** By default, that of its kind. */
  readonly title?: string;
  /** Whether to leave it out where no run has its metric, as none has a power in dBm on an uncalibrated rig. */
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
  const linkOf = (origin: Origin): string => linkTo(origin, query.metric);
  const openCell = (event: MouseEvent): void => {
    const origin = originAt(event, figure);
    if (origin) location.assign(linkOf(origin));
  };
  const drawing = useMemo(
    () => figure && drawFigure(figure, { widthPx, ink: 'currentColor', paper: 'var(--card)', tooltips: true, linkOf }),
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
            {['svg', 'pdf', 'png', 'csv'].map((format) => (
              <a href={fileUrl(format)} download>
                {format.toUpperCase()}
              </a>
            ))}
          </span>
        )}
      </figcaption>
      <div ref={frame} class={figure?.form === 'grid' && figure.points ? 'linked' : undefined} onClick={openCell}>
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
  const [count, setCount] = useState(CHARTS_AT_ONCE);
  return (
    <>
      <div class="cards">
        {queries.slice(0, count).map((query) => (
          <Chart campaigns={campaign} query={query} />
        ))}
      </div>
      {queries.length > count && (
        <p>
          <button onClick={() => setCount(2 * count)}>Show more ({queries.length - count} left)</button>
        </p>
      )}
    </>
  );
}
