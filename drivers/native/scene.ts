import { InputError } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import type { Scene } from '../roles/scene.js';
import { NativeClient } from './client.js';
import { sceneCommands } from './commands.js';

/** Well within the longest request that a twin takes. */
const MAX_PIECE_BYTES = 1 << 19;

export interface SceneConnection extends Scene {
  close(): Promise<void>;
}

/** Reaches the twin's scene, which is a native device of its own. */
export async function connectScene(contact: Contact): Promise<SceneConnection> {
  const client = await NativeClient.open(contact);
  try {
    const { model, roles } = (await client.describe()).description;
    if (!Object.hasOwn(roles, 'scene')) {
      const problem = `${client.subject} is not a twin's scene, but a "${model}".`;
      throw new InputError({ code: 'DEVICE_MISMATCH', problem, cure: 'Use the rig that "beamrig twin" wrote.' });
    }
  } catch (error) {
    await client.close();
    throw error;
  }
  return {
    configure: (twin) => configure(client, twin),
    start: (run) => client.call(sceneCommands.start, run),
    branch: (name) => client.call(sceneCommands.branch, name),
    advance: (seconds) => client.call(sceneCommands.advance, seconds),
    now: () => client.call(sceneCommands.now, undefined),
    mirror: (change) => client.call(sceneCommands.mirror, change),
    truth: (query) => client.call(sceneCommands.truth, query),
    close: () => client.close(),
  };
}

/** Traced paths and antenna patterns can outgrow a frame. */
async function configure(client: NativeClient, twin: object): Promise<void> {
  const payload = sceneCommands.configure.request.encode(twin);
  if (payload.length <= MAX_PIECE_BYTES) return client.call(sceneCommands.configure, twin);
  for (let offset = 0; offset < payload.length; offset += MAX_PIECE_BYTES) {
    const rest = payload.subarray(offset, offset + MAX_PIECE_BYTES);
    await client.call(sceneCommands.configureInPieces, { bytes: payload.length, offset, rest });
  }
}
