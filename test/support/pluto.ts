export const RATE_HZ = 4e6;

/** One Pluto that hears only its own leakage, 40 dB down. */
export function loopbackRig({ carrierHz = 2.45e9, ...pluto } = {}) {
  const device = { driver: 'pluto', transmitter: {}, receiver: { gainDb: 30 }, twin: { leakageDb: -40 }, ...pluto };
  const scene = { snrDb: 100, paths: [{ angleDeg: 0, gainDb: -200 }] };
  return { carrierHz, sampleRateHz: RATE_HZ, devices: { pluto: device }, scene };
}

/** The path loses 40 dB. */
export function twoPlutos({ sender = {}, listener = {}, scene = {} } = {}) {
  return {
    carrierHz: 2.45e9,
    sampleRateHz: RATE_HZ,
    devices: {
      sender: { driver: 'pluto', transmitter: {}, ...sender },
      listener: { driver: 'pluto', receiver: { gainDb: 30 }, ...listener },
    },
    scene: { snrDb: 100, paths: [{ angleDeg: 0, gainDb: -40 }], ...scene },
  };
}
