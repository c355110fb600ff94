import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useAnswer, useWidth } from './hooks.js';

const WIDTH_STEP_PX = 20;
const LEAST_WIDTH_PX = 280;

export type ChartQuery = Readonly<Record<string, string | number | undefined>>;

function chartUrl(campaign: number, query: ChartQuery): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  return `/api/campaigns/${campaign}/chart.svg?${new URLSearchParams(given)}`;
}

/** Shows what each mark tells a screen reader as its tooltip too. */
function addTooltips(chart: Element): void {
  for (const mark of Array.from(chart.querySelectorAll('.role-mark > [aria-label]'))) {
    const title = document.createElementNS('http://www.w3.org/2000/svg', 'title');
    title.textContent = mark.getAttribute('aria-label');
    mark.append(title);
  }
}

/** One of `plot`'s charts, drawn by the server at the width that it has here. Vega escapes the text in it. */
export function Chart({ campaign, query }: { campaign: number; query: ChartQuery }): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const width = useWidth(figure, WIDTH_STEP_PX);
  const url =
    width === undefined ? undefined : chartUrl(campaign, { ...query, width: Math.max(width, LEAST_WIDTH_PX) });
  const { value: svg, error } = useAnswer<string>(url);
  useLayoutEffect(() => {
    if (figure.current) addTooltips(figure.current);
  }, [svg]);
  return (
    <figure ref={figure} aria-busy={svg === undefined && error === undefined}>
      {error !== undefined && <p class="muted">{error}</p>}
      {svg !== undefined && (
        <>
          <div dangerouslySetInnerHTML={{ __html: svg }} />
          <a href={chartUrl(campaign, query)} download={`campaign-${campaign}-${query.metric ?? query.kind}.svg`}>
            Save as SVG
          </a>
        </>
      )}
    </figure>
  );
}
