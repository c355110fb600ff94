import { createContext, type RefObject } from 'preact';
import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { codeOf, messageOf } from '../../core/errors.js';
import { request } from './api.js';

/** A page waits this many times as long as its last request took, so that watching costs a campaign little. */
const REST_FACTOR = 10;
const LONGEST_REST_MS = 30_000;

/** What a page knows of the log. While the server is out of reach, it has no revision. */
export const LogState = createContext<{ readonly revision?: string; readonly running?: boolean }>({ revision: '' });

/** Neither is set until the first answer comes. A later request leaves the last answer up until its own comes. */
export interface Answer<Value> {
  readonly value?: Value;
  readonly error?: string;
  /** The error's. */
  readonly code?: string;
  /** Whether it answers an earlier question, or is from before the log came to rest. */
  readonly stale: boolean;
  readonly refresh: () => void;
}

/** Does a task now, and then again and again while the page is in view, until the signal aborts. */
export async function repeat(
  task: () => Promise<void>,
  everyMs: number,
  signal: AbortSignal,
  restFactor = REST_FACTOR,
): Promise<void> {
  for (let first = true; !signal.aborted; first = false) {
    const startMs = performance.now();
    if (first || !document.hidden) await task();
    const restMs = Math.min(restFactor * (performance.now() - startMs), LONGEST_REST_MS);
    await new Promise((resolve) => setTimeout(resolve, Math.max(everyMs, restMs)));
  }
}

/** Asks again whenever the log has changed: at once if it has come to rest, and otherwise at most every `everyMs`. */
export function useAnswer<Value>(url: string, everyMs = 4000): Answer<Value> {
  const { revision, running } = useContext(LogState);
  const newest = useRef(revision);
  newest.current = revision;
  const [answer, setAnswer] = useState<Omit<Answer<Value>, 'refresh' | 'stale'> & { url?: string; occasion?: string }>(
    {},
  );
  const [refreshes, setRefreshes] = useState(0);
  const occasion = running ? 'running' : revision;
  useEffect(() => {
    const controller = new AbortController();
    let answered: string | undefined;
    const ask = async (): Promise<void> => {
      const asked = newest.current;
      if (asked === answered || asked === undefined) return;
      try {
        setAnswer({ url, occasion, value: await request<Value>(url, undefined, controller.signal) });
        answered = asked;
      } catch (error) {
        if (controller.signal.aborted) return;
        const code = codeOf(error); // the server's own refusal holds until the log changes
        if (code !== undefined) answered = asked;
        const failure = { url, occasion, error: messageOf(error), code };
        // A server that is out of reach leaves the last answer up, under the page's own notice.
        setAnswer((last) => (code === undefined && last.url === url && last.value ? last : failure));
      }
    };
    void repeat(ask, everyMs, controller.signal);
    return () => controller.abort();
  }, [url, everyMs, occasion, refreshes]);
  const stale = answer.url !== url || answer.occasion !== occasion;
  return { ...answer, stale, refresh: () => setRefreshes((last) => last + 1) };
}

/** Sends one change at a time, and holds the reason for a refusal until the log is in another state. */
export function useAction(onDone: () => void): {
  error?: string;
  send: (url: string, body: object) => Promise<boolean>;
} {
  const { revision, running } = useContext(LogState);
  const [error, setError] = useState<string>();
  const sending = useRef(false);
  useEffect(() => setError(undefined), [running ? 'running' : revision]);
  const send = async (url: string, body: object): Promise<boolean> => {
    if (sending.current) return false;
    sending.current = true;
    const refusal = await request(url, body).then(() => undefined, messageOf);
    sending.current = false;
    setError(refusal);
    onDone();
    return refusal === undefined;
  };
  return { error, send };
}

/** Passes over the second click of a double click, by when the button may do something else. */
export const onSingleClick =
  (act: () => unknown) =>
  ({ detail }: MouseEvent): void =>
    void (detail < 2 && act());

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
  history.replaceState(history.state, '', url);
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
