/** The commands that every native device has, whatever its roles. docs/protocol.md is their specification. */
import { flag, nothing, struct, structWithRest, u32 } from './codec.js';

export const sessionCommands = {
  describe: {
    code: 0x01,
    name: 'describe',
    request: nothing,
    reply: structWithRest({ bootId: u32, nextSession: u32 }),
  },
  /** The rest is the controller's signature. */
  open: { code: 0x02, name: 'open', request: structWithRest({ watchdogMs: u32, force: flag }), reply: nothing },
  close: { code: 0x03, name: 'close', request: nothing, reply: nothing },
  feed: { code: 0x04, name: 'feed', request: nothing, reply: nothing },
};

export const noSessionCodec = struct({ bootId: u32 });

/** The rest is the holder's signature. */
export const busyCodec = structWithRest({ remainingMs: u32 });
