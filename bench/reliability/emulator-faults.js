// Faults of an emulated device and its link, on a simulated clock, so that a campaign takes milliseconds.
import { syncBuiltinESMExports } from 'node:module';
import FakeTimers from '@sinonjs/fake-timers';
import { contactOf } from '../../dist/drivers/contact.js';
import { dialVxi11 } from '../../dist/drivers/links/vxi11.js';
import { faultsSchema } from '../../dist/twin/faults/settings.js';
import { behindVxi11 } from '../../dist/twin/serve/vxi11.js';

/** On the simulated clock. */
const LONGEST_CAMPAIGN_MS = 3_600_000;
/** Within the time limit of 2 s, just past it, and past the silence that is then waited for. */
const DELAYS_MS = [100, 2500, 4500];

/** What may go wrong on the link besides the reset. `share` is of the frames in either direction. */
const LINK_FAULTS = [
  (share) => ({ repeat: share }),
  (share) => ({ drop: share }),
  ...DELAYS_MS.map((delayMs) => (share) => ({ delay: share, delayMs })),
  (share) => ({ repeat: share / 2, drop: share / 2, delay: share / 2, delayMs: DELAYS_MS[1] }),
  (share) => ({ repeat: share, delay: share, delayMs: DELAYS_MS[0] }),
];
/** Frames of a campaign that each kind of link fault hits, on average. */
const HITS = 4;

export function emulatorFaults(plan, { device, overVxi11 }) {
  const parts = overVxi11 ? throughVxi11(plan.parts, device) : plan.parts;
  const settingsWith = (faults) => ({ faults: faultsSchema.parse(faults) });
  let frames = 0;
  const counted = (endpoint) => (send, line) => {
    const take = endpoint(send, line);
    return (frame) => (frames++, take(frame));
  };

  return {
    undisturbed: (measure) => measure({ parts: withEndpoint(parts, device, counted), settings: settingsWith({}) }),
    disturbed: (measure, faults) => onSimulatedClock(() => measure({ parts, settings: settingsWith(faults) })),
    /** A reset at each frame: alone, and with each kind of link fault under so many seeds. */
    faults(seeds) {
      const share = Math.min(HITS / (2 * frames), 0.1);
      const all = [];
      for (let resetAt = 1; resetAt <= frames; resetAt++) {
        // With every frame sent twice, the copy restarts the device just after it has answered.
        all.push({ resetAt }, { resetAt: 2 * resetAt, repeat: 1 });
        for (const linkFault of LINK_FAULTS) {
          for (let seed = 0; seed < seeds; seed++) all.push({ resetAt, ...linkFault(share), seed: all.length });
        }
      }
      return all;
    },
  };
}

function withEndpoint(parts, device, wrap) {
  const load = async (driver) => {
    const emulator = await parts.emulators.load(driver);
    const endpoint = (name, ...rest) => {
      const plain = emulator.endpoint(name, ...rest);
      return name === device ? wrap(plain) : plain;
    };
    return { ...emulator, endpoint };
  };
  return { ...parts, emulators: { has: (driver) => parts.emulators.has(driver), load } };
}

/** Both ends of VXI-11, with the link in memory for their socket. The frames are then its calls and replies. */
function throughVxi11(parts, device) {
  const address = { kind: 'vxi11', host: device, port: 1, device: 'inst0' };
  const tunnelled = (contact) => {
    const dialSocket = (_, { receive, lost }) => contact.openLink(receive, lost);
    const dial = (listener) => dialVxi11(address, listener, dialSocket);
    return contactOf(contact.path, contact, { description: 'VXI-11', dial });
  };
  const load = async (name) => {
    const driver = await parts.drivers.load(name);
    const connect = (contact, settings) =>
      driver.connect(contact.name === device ? tunnelled(contact) : contact, settings);
    return { ...driver, connect };
  };
  const drivers = { has: (name) => parts.drivers.has(name), load };
  return withEndpoint({ ...parts, drivers }, device, (instrument) => behindVxi11(instrument, () => address.port));
}

/** Whenever the work has nothing to do but wait, the clock jumps to the next timer. */
async function onSimulatedClock(work) {
  const toFake = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'];
  const clock = FakeTimers.install({ toFake, shouldClearNativeTimers: true });
  syncBuiltinESMExports();
  try {
    let ended = false;
    const result = work().finally(() => (ended = true));
    result.catch(() => {});
    for (;;) {
      await new Promise(setImmediate);
      if (ended) return await result;
      if (clock.countTimers() === 0 || clock.now > LONGEST_CAMPAIGN_MS) throw new Error('The campaign hangs.');
      clock.next();
    }
  } finally {
    clock.uninstall();
    syncBuiltinESMExports();
  }
}
