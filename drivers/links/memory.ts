import type { Channel, Endpoint, Listener, Outage, Route } from './link.js';

/** The way to an endpoint in this process. It carries the same bytes as any other, and breaks like any other. */
export function memoryRoute(endpoint: Endpoint): Route {
  const hangUps = new Set<() => void>();
  let downUntilMs = 0;

  const connect = ({ receive, lost }: Listener): Channel => {
    const closing = new AbortController();
    const end = (): void => {
      if (!hangUps.delete(end)) return;
      closing.abort();
      lost('the device hung up');
    };
    const hangUp = (outage?: Outage): void => {
      if (!outage) return end();
      downUntilMs = performance.now() + outage.durationMs;
      hangUps.forEach((each) => each());
    };
    hangUps.add(end);
    const take = endpoint((bytes) => hangUps.has(end) && receive(bytes), { closed: closing.signal, hangUp });
    return {
      send: (bytes) => hangUps.has(end) && take(bytes),
      close() {
        hangUps.delete(end);
        closing.abort();
        return Promise.resolve();
      },
    };
  };

  return {
    description: 'the in-memory link',
    dial: (listener) =>
      performance.now() < downUntilMs
        ? Promise.reject(new Error('It is unplugged'))
        : Promise.resolve(connect(listener)),
  };
}
