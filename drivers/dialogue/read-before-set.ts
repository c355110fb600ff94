import { isDeepStrictEqual } from 'node:util';
import type { Stateful } from '../roles/rules.js';
import type { Dialogue } from './dialogue.js';

/**
 * For a device that restarts without a word. Its next state would cover up the loss of the last one, under which
 * something may have been measured, so that is read back first.
 */
export function readBeforeSet<State>(role: Stateful<State>, dialogue: Dialogue): Stateful<State> {
  let held: State | undefined;
  return {
    read: async () => (held = await role.read()),
    async set(state) {
      const expected = held;
      held = undefined;
      if (expected && !isDeepStrictEqual(await role.read(), expected)) {
        throw dialogue.doubt('no longer holds the state that it acknowledged');
      }
      return (held = await role.set(state));
    },
  };
}
