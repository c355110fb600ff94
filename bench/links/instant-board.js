// A native device on MQTT whose samples are made beforehand. Usage: node instant-board.js URL
import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { mqttSchema } from '../../dist/drivers/links/address.js';
import { beamformerCommands, receiverCommands } from '../../dist/drivers/native/commands.js';
import { describeRoles } from '../../dist/drivers/native/description.js';
import { nativeSettings, nativeSpecs } from '../../dist/drivers/native/settings.js';
import { handle, NativeServer } from '../../dist/twin/devices/native-server.js';
import { serveOnMqtt } from '../../dist/twin/serve/servers.js';

export const BOARD_SCRIPT = fileURLToPath(import.meta.url);
export const [ELEMENTS, SAMPLES, BEAMS] = [16, 64, 64];

const SETTINGS = {
  geometry: { kind: 'line', elements: ELEMENTS, spacing: 0.5 },
  beamformer: { chains: 1, phaseBits: 6, sweepStates: BEAMS },
  receiver: { adcBits: 12 },
};

/** Its entry in a rig. With no `sweepStates` it is stepped. */
export const boardAt = (url, sweepStates) => ({
  ...SETTINGS,
  beamformer: { ...SETTINGS.beamformer, sweepStates },
  link: { kind: 'mqtt', url, topic: 'board' },
});

if (process.argv[1] === BOARD_SCRIPT) {
  const specs = nativeSpecs(nativeSettings.parse(SETTINGS), { name: 'array', path: [], designHz: 5.5e9 });
  const rest = new Uint8Array(Int16Array.from(randomBytes(2 * SAMPLES), (byte) => byte - 128).buffer);
  const held = {
    beamformer: { phaseCodes: Array(ELEMENTS).fill(0), gainCodes: [] },
    receiver: { carrierHz: 0, sampleRateHz: 1, gainDb: 0 },
  };
  const register = ({ read, set }, role) => [
    handle(read, () => held[role]),
    handle(set, (next) => (held[role] = next)),
  ];
  const capture = receiverCommands.capture.reply.encode({ startSample: 0, rest });
  const { endpoint } = new NativeServer({
    name: 'array',
    roles: () => describeRoles(specs),
    handlers: [
      ...register(beamformerCommands, 'beamformer'),
      ...register(receiverCommands, 'receiver'),
      handle(receiverCommands.capture, () => ({ startSample: 0, rest })),
      handle(receiverCommands.sweep, ({ states }) => {
        held.beamformer = states.at(-1);
        return Buffer.concat(states.map(() => capture));
      }),
    ],
  });
  await serveOnMqtt(endpoint, console.error, mqttSchema.parse(boardAt(process.argv[2]).link));
  console.log('ready');
}
