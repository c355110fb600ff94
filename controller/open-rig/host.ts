/** Lets a program in another language open a rig. */
import { z } from 'zod';
import { Interrupted } from '../../core/checkpoint.js';
import { validate } from '../../core/validation.js';
import type { ServedRig } from '../procedures/program/calls.js';
import { RigServer } from '../procedures/program/server.js';
import { openRig } from './open-rig.js';
import type { SessionOptions } from './session.js';

/** So that a client which died before it could connect leaves no process behind. */
const MAX_WAIT_FOR_CLIENT_MS = 600_000;

const openSchema = z.strictObject({
  rig: z.string().min(1),
  db: z.string().min(1).optional(),
  name: z.string().optional(),
  seed: z.int().default(1),
  carrierHz: z.number().optional(),
  twin: z.boolean().optional(),
  set: z.record(z.string(), z.unknown()).optional(),
  plugins: z.array(z.string()).optional(),
  tags: z.array(z.string()).optional(),
  notes: z.array(z.string()).optional(),
});

/** Waits for one client, which names the rig. The signal closes it. */
export async function hostRig({ signal, onOpen }: Pick<SessionOptions, 'signal' | 'onOpen'>): Promise<RigServer> {
  const server: RigServer = await RigServer.listen(async (args): Promise<ServedRig> => {
    const { rig: path, ...options } = validate(openSchema, args);
    const rig = await openRig(path, { ...options, signal, onOpen, onWarning: server.warn });
    return {
      handle: rig,
      facts: { campaign: rig.campaign, seed: options.seed, parameters: {} },
      saved: () => rig.saved().then(() => true),
      makeSafe: () => rig.makeSafe(),
      close: (cause) => rig.close(cause),
    };
  });
  const stop = (): void => void server.end(new Interrupted());
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  setTimeout(() => server.hasClient || stop(), MAX_WAIT_FOR_CLIENT_MS).unref();
  return server;
}
