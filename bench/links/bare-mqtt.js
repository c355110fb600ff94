// Round trips through a broker with MQTT.js and nothing else. As a script, with the broker's URL, it is the far end.
import mqtt from 'mqtt';
import { fileURLToPath } from 'node:url';

export const ECHO_SCRIPT = fileURLToPath(import.meta.url);

/** With the quality of service that beamrig's link has, and without Nagle's algorithm like it. */
async function connect(url, inbound, outbound) {
  const client = await mqtt.connectAsync(url, { reconnectPeriod: 0 });
  client.stream.setNoDelay(true);
  await client.subscribeAsync(inbound, { qos: 1 });
  return { client, send: (payload) => client.publish(outbound, payload, { qos: 1 }) };
}

/** The seconds that each run takes. A step is a list of round trips, each the bytes out and the bytes back. */
export async function timeRoundTrips(url, step, steps, runs) {
  const { client, send } = await connect(url, 'bare/reply', 'bare/command');
  const requests = step.map(([out, back]) => Buffer.alloc(out, Uint8Array.of(back & 0xff, back >> 8)));
  let answered;
  client.on('message', () => answered());
  const runsS = [];
  while (runsS.length < runs) {
    const startMs = performance.now();
    for (let count = 0; count < steps; count++) {
      for (const request of requests) {
        await new Promise((resolve) => {
          answered = resolve;
          send(request);
        });
      }
    }
    runsS.push((performance.now() - startMs) / 1000);
  }
  await client.endAsync();
  return runsS;
}

if (process.argv[1] === ECHO_SCRIPT) {
  const { client, send } = await connect(process.argv[2], 'bare/command', 'bare/reply');
  const zeros = Buffer.alloc(1 << 16);
  client.on('message', (_, request) => send(zeros.subarray(0, request.readUInt16LE())));
  console.log('ready');
}
