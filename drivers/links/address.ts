import { z } from 'zod';
import type { Link, Receive } from './link.js';

const BROKER_URL = /^(mqtts?|wss?):\/\/[^\s@/]+(\/[^\s@]*)?$/;

const serialSchema = z.strictObject({
  kind: z.literal('serial'),
  path: z.string().min(1).describe('Such as /dev/ttyUSB0 or COM3'),
  baudRate: z.int().positive().default(115_200).describe('8 data bits, no parity, 1 stop bit'),
});

export const mqttSchema = z.strictObject({
  kind: z.literal('mqtt'),
  url: z
    .string()
    .refine((url) => BROKER_URL.test(url) && URL.canParse(url), {
      params: { secret: true },
      error:
        'Write mqtt://host:port, or mqtts://host:port for TLS. A login goes in BEAMRIG_MQTT_USERNAME and BEAMRIG_MQTT_PASSWORD.',
    })
    .describe('mqtt://host:port, or mqtts:// for TLS'),
  topic: z
    .string()
    .regex(/^[^#+\0]+$/, 'A topic is not empty, and has no # or +.')
    .describe('Commands go to TOPIC/command, and replies come on TOPIC/reply'),
  usernameEnv: z
    .string()
    .default('BEAMRIG_MQTT_USERNAME')
    .describe('The environment variable that holds the user name'),
  passwordEnv: z.string().default('BEAMRIG_MQTT_PASSWORD').describe('The environment variable that holds the password'),
  caFile: z.string().optional().describe("PEM certificates to trust in place of the system's"),
  certFile: z.string().optional().describe('PEM client certificate, for a broker that asks for one'),
  keyFile: z.string().optional().describe('Its private key'),
});

export const addressSchema = z.discriminatedUnion('kind', [serialSchema, mqttSchema]);

export type SerialAddress = z.output<typeof serialSchema>;
export type MqttAddress = z.output<typeof mqttSchema>;
export type Address = z.output<typeof addressSchema>;

/** Which end of the link this process is. */
export type Side = 'controller' | 'device';

/** Each kind's library is loaded only when a rig uses it. */
export async function openLink(address: Address, side: Side, receive: Receive): Promise<Link> {
  switch (address.kind) {
    case 'serial':
      return (await import('./serial.js')).openSerialLink(address, receive);
    case 'mqtt':
      return (await import('./mqtt.js')).openMqttLink(address, side, receive);
  }
}
