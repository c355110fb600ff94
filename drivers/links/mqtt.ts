import mqtt, { type IClientOptions, type MqttClient } from 'mqtt';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { BeamrigError, codeOf, InputError, messageOf } from '../../core/errors.js';
import type { MqttAddress, Side } from './address.js';
import { LastWrite } from './last-write.js';
import type { Channel, Listener } from './link.js';

const CONNECT_TIMEOUT_MS = 5000;
const KEEP_ALIVE_S = 15;
/** "Bad user name or password" and "not authorised", in MQTT 3.1.1. */
const LOGIN_REFUSED = ['4', '5'];

export type BrokerAddress = Pick<
  MqttAddress,
  'url' | 'usernameEnv' | 'passwordEnv' | 'caFile' | 'certFile' | 'keyFile'
>;

export interface Publication {
  readonly topic: string;
  readonly payload: Uint8Array;
  readonly retain?: boolean;
}

export interface Subscriber {
  readonly topics: string[];
  /** Messages may come before the connection is handed over. */
  readonly hear: (message: Required<Publication>) => void;
  readonly lost: Listener['lost'];
  /** What the broker publishes when this connection ends, however it ends. */
  readonly will?: Publication;
}

/** One unbroken connection to a broker. */
export interface BrokerConnection {
  /** Drops the message if the connection has broken. */
  publish(message: Publication): void;
  /** Waits briefly for the broker to acknowledge what was published. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

export async function dialMqtt(address: MqttAddress, side: Side, { receive, lost }: Listener): Promise<Channel> {
  const { topic, commandTopic = `${topic}/command`, replyTopics = [`${topic}/reply`] } = address;
  const outbound = side === 'controller' ? commandTopic : replyTopics[0];
  const broker = await connectBroker(address, {
    topics: side === 'controller' ? replyTopics : [commandTopic],
    // No command or reply of ours is ever retained, so a retained one is somebody's leftover.
    hear: ({ payload, retain }) => !retain && receive(payload),
    lost,
  });
  return { send: (payload) => broker.publish({ topic: outbound, payload }), close: () => broker.close() };
}

export async function connectBroker(address: BrokerAddress, subscriber: Subscriber): Promise<BrokerConnection> {
  const { topics, hear, lost, will } = subscriber;
  const client = mqtt.connect(address.url, {
    ...clientOptions(address),
    ...(will && { will: { ...will, payload: Buffer.from(will.payload), qos: 1 } }),
  });
  let reason = 'the broker closed the connection';
  client.on('error', (error) => (reason = `the connection to the broker broke (${codeOf(error) ?? error.message})`));
  // Nagle's algorithm costs 40 ms a round trip.
  client.on('connect', () => client.stream instanceof Socket && client.stream.setNoDelay(true));
  client.on('message', (topic, payload, { retain }) => {
    // So that its acknowledgement shares a packet with the request that follows, and wakes the broker once.
    client.stream.cork();
    setImmediate(() => client.stream.uncork());
    hear({ topic, payload, retain });
  });

  try {
    await subscribeOnceConnected(client, topics);
  } catch (cause) {
    await client.endAsync(true);
    throw cannotConnect(address, cause);
  }
  const onClose = (): void => lost(reason);
  client.once('close', onClose);
  const lastWrite = new LastWrite();
  return {
    publish({ topic, payload, retain = false }) {
      if (client.connected) client.publish(topic, Buffer.from(payload), { qos: 1, retain }, lastWrite.track());
    },
    flush: () => lastWrite.flush(),
    async close() {
      client.off('close', onClose);
      if (client.connected) await lastWrite.flush();
      await client.endAsync(true);
    },
  };
}

function clientOptions({ usernameEnv, passwordEnv, caFile, certFile, keyFile }: BrokerAddress): IClientOptions {
  const username = process.env[usernameEnv];
  return {
    // Two clients with one id throw each other off the broker. Every broker takes 23 letters and digits.
    clientId: `beamrig${randomBytes(8).toString('hex')}`,
    clean: true,
    queueQoSZero: false,
    connectTimeout: CONNECT_TIMEOUT_MS,
    keepalive: KEEP_ALIVE_S,
    // A client that reconnected by itself would send its unacknowledged messages again, however late.
    reconnectPeriod: 0,
    // MQTT 3.1.1 has no password without a user name.
    ...(username && { username, password: process.env[passwordEnv] }),
    ca: readPem(caFile),
    cert: readPem(certFile),
    key: readPem(keyFile),
  };
}

function readPem(path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (cause) {
    const cure = "Check the link's caFile, certFile and keyFile, which are relative to the rig file.";
    throw new InputError({ code: 'FILE_UNREADABLE', problem: `Cannot read ${path}: ${codeOf(cause)}.`, cure, cause });
  }
}

async function subscribeOnceConnected(client: MqttClient, topics: string[]): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await new Promise((resolve, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer in ${CONNECT_TIMEOUT_MS} ms`)), CONNECT_TIMEOUT_MS);
    client.once('error', reject);
    client.once('close', () => reject(new Error('it closed the connection')));
    client.once('connect', () => void client.subscribeAsync(topics, { qos: 1 }).then(resolve, reject));
  }).finally(() => clearTimeout(timer));
}

function cannotConnect({ url, usernameEnv, passwordEnv }: BrokerAddress, cause: unknown): BeamrigError {
  const code = codeOf(cause) ?? '';
  const cure = LOGIN_REFUSED.includes(code)
    ? `Put a valid login in the environment variables ${usernameEnv} and ${passwordEnv}.`
    : /CERT|SIGNATURE/.test(code)
      ? "Name the certificate of the broker's authority in the link's caFile, and use the host name on the broker's certificate."
      : 'Check that the broker runs there, and whether it wants mqtt:// or mqtts://.';
  const problem = `The MQTT broker at ${url} could not be used: ${messageOf(cause) || code}.`;
  return new BeamrigError({ code: 'LINK_UNAVAILABLE', problem, cure, cause });
}
