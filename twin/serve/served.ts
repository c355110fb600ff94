import { openLink, type Address } from '../../drivers/links/address.js';
import type { Endpoint, Link } from '../../drivers/links/link.js';

/** Something that has been started and must be stopped. */
export interface Service {
  /** Resolves, with the reason, only if it ends by itself. */
  readonly failed?: Promise<string>;
  close(): Promise<void>;
}

/** Puts an endpoint on the device's side of a real link. */
export async function attach(endpoint: Endpoint, address: Address): Promise<Link> {
  const opened: { link?: Link } = {};
  opened.link = await openLink(
    address,
    'device',
    endpoint((bytes) => opened.link?.send(bytes)),
  );
  return opened.link;
}
