/** Who may ask. A browser carries any web site's requests to this machine, so an address alone proves nothing. */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { InputError } from '../core/errors.js';
import { sha256Hex } from '../core/hash.js';

const HEADERS = {
  'content-security-policy': "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

export interface Access {
  /** The address or name that the dashboard listens on. */
  readonly host: string;
  readonly token?: string;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|::1)$/i.test(host);
}

/** With any port, so that an SSH tunnel works. Any other name would be a web site's that points at this machine. */
function isOwnName(header: string, { host }: Access): boolean {
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header.toLowerCase())?.slice(1).join('');
  if (name === undefined || isLoopback(name)) return name !== undefined;
  const [machine] = hostname().toLowerCase().split('.');
  const ownNames = [host.toLowerCase(), hostname().toLowerCase(), machine, `${machine}.local`];
  return !isLoopback(host) && (isIP(name) !== 0 || ownNames.includes(name));
}

/** Another site may link to a page, but not reach the data. Images and the like carry no Origin, only the second mark. */
function isForeign({ headers, routeOptions }: FastifyRequest): boolean {
  const { origin, host, 'sec-fetch-site': site } = headers;
  if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) return true;
  return Boolean(routeOptions.url?.startsWith('/api/')) && (site === 'cross-site' || site === 'same-site');
}

/** A token that comes in the URL is kept in a cookie, so that the page's own requests carry it. */
function showsToken({ headers, query }: FastifyRequest, reply: FastifyReply, token: string): boolean {
  const digest = sha256Hex(token);
  const matches = (offered?: string): boolean =>
    offered !== undefined && timingSafeEqual(Buffer.from(sha256Hex(offered)), Buffer.from(digest));
  const cookie = `beamrig-${digest.slice(0, 6)}`; // cookies ignore ports, and a machine may serve several logs
  const { token: inUrl } = query as { token?: unknown };
  if (typeof inUrl === 'string' && matches(inUrl)) {
    reply.header('set-cookie', `${cookie}=${token}; Path=/; HttpOnly; SameSite=Lax`);
    return true;
  }
  const inCookie = new RegExp(`(?:^|; )${cookie}=([^;]*)`).exec(headers.cookie ?? '')?.[1];
  return matches(inCookie) || matches(/^Bearer (.+)$/.exec(headers.authorization ?? '')?.[1]);
}

function refusalOf(request: FastifyRequest, reply: FastifyReply, access: Access): InputError | undefined {
  if (!isOwnName(request.headers.host ?? '', access)) {
    const cure = 'Open the address that "beamrig serve" printed, or give it this name with --host.';
    return new InputError({ code: 'BAD_HOST', problem: 'The dashboard does not answer to this name.', cure });
  }
  if (isForeign(request)) {
    const cure = 'Open the dashboard itself.';
    return new InputError({ code: 'BAD_ORIGIN', problem: 'The dashboard does not answer other sites.', cure });
  }
  if (access.token === undefined || showsToken(request, reply, access.token)) return undefined;
  const cure = 'Open the whole address that "beamrig serve" printed.';
  return new InputError({ code: 'TOKEN_NEEDED', problem: 'This dashboard needs its token.', cure });
}

export function addGuards(app: FastifyInstance, access: Access): void {
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(HEADERS);
    done(refusalOf(request, reply, access));
  });
}
