import type { Endpoint, Link, Receive } from './link.js';

/** A link to an endpoint in this process. It carries the same bytes as any other. */
export function openMemoryLink(endpoint: Endpoint, receive: Receive): Link {
  return {
    description: 'the in-memory link',
    fault: undefined,
    send: endpoint(receive),
    close: () => Promise.resolve(),
  };
}
