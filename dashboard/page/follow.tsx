import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { codeOf, messageOf } from '../../core/errors.js';
import type { RevisionView } from '../views/revision.js';
import { request, urlOf } from './api.js';
import { LogState, repeat } from './hooks.js';
import { Pending, Problem, Time } from './parts.js';

const EVERY_MS = 1000;
const REQUEST_TIMEOUT_MS = 10_000;

/** Keeps a page in step with some campaigns, or with the whole log, under whatever is unsafe or out of reach. */
export function Follow({ campaigns, children }: { campaigns?: string; children: ComponentChildren }): JSX.Element {
  const [state, setState] = useState<Partial<RevisionView> & { error?: string }>();
  useEffect(() => {
    const controller = new AbortController();
    const url = urlOf('/api/revision', { campaigns });
    const ask = (): Promise<void> =>
      request<RevisionView>(url, undefined, AbortSignal.timeout(REQUEST_TIMEOUT_MS)).then(setState, (error) => {
        const revision = codeOf(error); // a refusal, such as of a missing log, is a state too, and the page explains it
        setState((last) => (revision ? { revision } : { dangers: last?.dangers, error: messageOf(error) }));
      });
    void repeat(ask, EVERY_MS, controller.signal, 0);
    return () => controller.abort();
  }, [campaigns]);
  const { revision, running, dangers = [], error } = state ?? {};
  const known = useMemo(() => ({ revision, running }), [revision, running]);
  if (!state) return <Pending />;
  return (
    <LogState.Provider value={known}>
      {dangers.map(({ campaign, loggedAt, message }) => (
        <p class="notice danger" role="alert">
          <strong>Not safe.</strong> {message}{' '}
          <small>
            <a href={`/campaigns/${campaign}`}>Campaign {campaign}</a>, <Time iso={loggedAt} seconds />
          </small>
        </p>
      ))}
      <Problem text={error} />
      {children}
    </LogState.Provider>
  );
}
