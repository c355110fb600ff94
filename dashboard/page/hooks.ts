import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { codeOf, messageOf } from '../../core/errors.js';
import { request } from './api.js';

/** A page waits this many times as long as its last request took, so that watching costs a campaign little. */
const REST_FACTOR = 10;
const LONGEST_REST_MS = 30_000;

/** Neither is set until the first answer comes. A later request leaves the last answer up until its own comes. */
export interface Answer<Value> {
  readonly value?: Value;
  readonly error?: string;
  /** The error's. */
  readonly code?: string;
  readonly refresh: () => void;
}

/** @param everyMs asks again and again while the page is in view, never more often than this */
export function useAnswer<Value>(url: string, everyMs?: number): Answer<Value> {
  const [answer, setAnswer] = useState<Omit<Answer<Value>, 'refresh'> & { url?: string }>({});
  const [revision, setRevision] = useState(0);
  useEffect(() => {
    const controller = new AbortController();
    let timer: number | undefined;
    const ask = async (first: boolean): Promise<void> => {
      const startMs = performance.now();
      try {
        if (first || !document.hidden)
          setAnswer({ url, value: await request<Value>(url, undefined, controller.signal) });
      } catch (error) {
        if (controller.signal.aborted) return;
        setAnswer((last) => ({ ...(last.url === url && last), error: messageOf(error), code: codeOf(error) }));
      }
      if (everyMs === undefined || controller.signal.aborted) return;
      const restMs = Math.min(REST_FACTOR * (performance.now() - startMs), LONGEST_REST_MS);
      timer = window.setTimeout(() => void ask(false), Math.max(everyMs, restMs));
    };
    void ask(true);
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [url, everyMs, revision]);
  return { ...answer, refresh: () => setRevision((last) => last + 1) };
}

/** Sends a change, and holds the reason if it was refused. */
export function useAction(onDone: () => void): {
  error?: string;
  send: (url: string, body: object) => Promise<boolean>;
} {
  const [error, setError] = useState<string>();
  const send = async (url: string, body: object): Promise<boolean> => {
    const refusal = await request(url, body).then(() => undefined, messageOf);
    setError(refusal);
    onDone();
    return refusal === undefined;
  };
  return { error, send };
}

export type UrlChoices = Readonly<Record<string, string | undefined>>;
export type Choose = (changes: UrlChoices) => void;

/** The choices that live in the page's URL, so that a link brings them back. An empty one is taken out. */
export function useUrlChoices(): [UrlChoices, Choose] {
  const read = (): UrlChoices => Object.fromEntries(new URLSearchParams(location.search));
  const [choices, setChoices] = useState(read);
  const choose: Choose = (changes) => {
    changeUrl(changes);
    setChoices(read());
  };
  return [choices, choose];
}

export function changeUrl(changes: UrlChoices): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  history.replaceState(null, '', url);
}

export function useTitle(title?: string): void {
  useEffect(() => {
    if (title !== undefined) document.title = `${title} · beamrig`;
  }, [title]);
}

export function useWidth(element: RefObject<HTMLElement | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(Math.floor(contentRect.width)));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return width;
}
