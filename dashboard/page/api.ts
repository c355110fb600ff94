import type { ChartQuery } from '../views/run.js';

/** Leaves out what is undefined or empty, and repeats a key for each item of a list. */
export function urlOf(path: string, query: ChartQuery): string {
  const pairs = Object.entries(query).flatMap(([name, value]) =>
    [value ?? ''].flat().flatMap((item) => (item === '' ? [] : [[name, String(item)]])),
  );
  return pairs.length === 0 ? path : `${path}?${new URLSearchParams(pairs)}`;
}

/** The server shares its messages with the commands. Advice on those is of no use on a page, which has its own controls. */
function forPage(message: string): string {
  const [problem, ...advice] = message.split(/(?<=\.) (?=[A-Z"])/);
  return [problem, ...advice.filter((sentence) => !/ --\w|beamrig (list|show|query)/.test(sentence))].join(' ');
}

/** GETs a route, or POSTs a body to it. An error carries the server's own words and code. */
export async function request<Value>(url: string, body?: object, signal?: AbortSignal): Promise<Value> {
  const post = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(url, { ...post, signal }).catch(() => {
    throw new Error(
      'The dashboard does not answer, so this page may be out of date. Is "beamrig serve" still running?',
    );
  });
  const answer: unknown = await response.json();
  if (response.ok) return answer as Value;
  const { code, message } = (answer as { error: { code: string; message: string } }).error;
  throw Object.assign(new Error(forPage(message)), { code });
}
