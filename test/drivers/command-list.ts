import * as instrumentCommands from '../../drivers/native/instrument-commands.js';
import * as commands from '../../drivers/native/commands.js';
import { sessionCommands } from '../../drivers/native/session.js';

/** Every command that a device may get, from each export whose name ends in "Commands". */
export const deviceCommands = Object.entries({ sessionCommands, ...commands, ...instrumentCommands })
  .filter(([name]) => name.endsWith('Commands') && name !== 'sceneCommands')
  .flatMap(([, group]) => Object.values(group));
