import { InputError } from '../../core/errors.js';
import type { Contact } from '../contact.js';
import type { Scene } from '../roles/scene.js';
import { NativeClient } from './client.js';
import { sceneCommands } from './commands.js';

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
    configure: (twin) => client.call(sceneCommands.configure, twin),
    start: (run) => client.call(sceneCommands.start, run),
    branch: (name) => client.call(sceneCommands.branch, name),
    advance: (seconds) => client.call(sceneCommands.advance, seconds),
    now: () => client.call(sceneCommands.now, undefined),
    mirror: (change) => client.call(sceneCommands.mirror, change),
    truth: (query) => client.call(sceneCommands.truth, query),
    close: () => client.close(),
  };
}
