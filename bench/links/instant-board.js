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
export const [ELEMENTS, SAMPLES] = [16, 64];

const SETTINGS = {
  geometry: { kind: 'line', elements: ELEMENTS, spacing: 0.5 },
  beamformer: { chains: 1, phaseBits: 6 },
  receiver: { adcBits: 12 },
};

/** Its entry in a rig. */
export const boardAt = (url) => ({ ...SETTINGS, link: { kind: 'mqtt', url, topic: 'board' } });

function register({ read, set }, state) {
  return [handle(read, () => state), handle(set, (next) => (state = next))];
}

if (process.argv[1] === BOARD_SCRIPT) {
  const specs = nativeSpecs(nativeSettings.parse(SETTINGS), { name: 'array', path: [], designHz: 5.5e9 });
  const rest = new Uint8Array(Int16Array.from(randomBytes(2 * SAMPLES), (byte) => byte - 128).buffer);
  const { endpoint } = new NativeServer({
    name: 'array',
    roles: () => describeRoles(specs),
    handlers: [
      ...register(beamformerCommands, { phaseCodes: Array(ELEMENTS).fill(0), gainCodes: [] }),
      ...register(receiverCommands, { carrierHz: 0, sampleRateHz: 1, gainDb: 0 }),
      handle(receiverCommands.capture, () => ({ startSample: 0, rest })),
    ],
  });
  await serveOnMqtt(endpoint, console.error, mqttSchema.parse(boardAt(process.argv[2]).link));
  console.log('ready');
}
