import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';

/** Neither is set until the first answer comes. A later request leaves the last answer up until its own comes. */
export interface Answer<Value> {
  readonly value?: Value;
  readonly error?: string;
}

async function request(url: string, signal: AbortSignal): Promise<unknown> {
  const response = await fetch(url, { signal }).catch(() => {
    throw new Error('The dashboard does not answer. Is "beamrig serve" still running?');
  });
  const isJson = response.headers.get('content-type')?.startsWith('application/json');
  const body: unknown = await (isJson ? response.json() : response.text());
  if (!response.ok) throw new Error((body as { error: { message: string } }).error.message);
  return body;
}

export function useAnswer<Value>(url?: string): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value>>({});
  useEffect(() => {
    if (url === undefined) return undefined;
    const controller = new AbortController();
    request(url, controller.signal).then(
      (value) => setAnswer({ value: value as Value }),
      (error) => controller.signal.aborted || setAnswer({ error: messageOf(error) }),
    );
    return () => controller.abort();
  }, [url]);
  return answer;
}

/** A choice that lives in the page's URL, so that a link brings it back. */
export function useUrlChoice(name: string): [string | undefined, (choice: string) => void] {
  const [choice, setChoice] = useState(new URLSearchParams(location.search).get(name) ?? undefined);
  const choose = (next: string): void => {
    const url = new URL(location.href);
    url.searchParams.set(name, next);
    history.replaceState(null, '', url);
    setChoice(next);
  };
  return [choice, choose];
}

/** In steps, so that dragging a window does not redraw at each pixel. */
export function useWidth(element: RefObject<HTMLElement | null>, stepPx: number): number | undefined {
  const [width, setWidth] = useState<number>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setWidth(stepPx * Math.ceil(contentRect.width / stepPx)),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element, stepPx]);
  return width;
}
