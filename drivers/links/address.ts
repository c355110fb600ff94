import { z } from 'zod';
import { writtenAsText } from '../../core/validation.js';
import { readVisaName } from './visa.js';

const BROKER_URL = /^(mqtts?|wss?):\/\/[^\s@/?]+(\/[^\s@?]*)?$/;

const topic = z.string().regex(/^[^#+\0]+$/, 'A topic is not empty, and has no # or +.');

const serialSchema = z
  .strictObject({
    kind: z.literal('serial'),
    path: z.string().min(1).optional().describe('Such as /dev/ttyUSB0 or COM3'),
    usbSerial: z.coerce.string().min(1).optional().describe("In place of a path: its USB adapter's serial number"),
    baudRate: z.int().positive().default(115_200).describe('8 data bits, no parity, 1 stop bit'),
  })
  .refine(
    ({ path, usbSerial }) => (path === undefined) !== (usbSerial === undefined),
    'Name the port by either its path or its usbSerial.',
  );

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
  topic: topic.describe('Commands go to TOPIC/command, and replies come on TOPIC/reply'),
  commandTopic: topic.optional().describe('In place of TOPIC/command'),
  replyTopics: z.array(topic).min(1).optional().describe('In place of TOPIC/reply'),
  usernameEnv: z
    .string()
    .default('BEAMRIG_MQTT_USERNAME')
    .describe('The environment variable that holds the user name'),
  passwordEnv: z.string().default('BEAMRIG_MQTT_PASSWORD').describe('The environment variable that holds the password'),
  caFile: z.string().optional().describe("PEM certificates to trust in place of the system's"),
  certFile: z.string().optional().describe('PEM client certificate, for a broker that asks for one'),
  keyFile: z.string().optional().describe('Its private key'),
});

export const bridgeSchema = mqttSchema.omit({ commandTopic: true, replyTopics: true }).extend({
  kind: z.literal('bridge'),
  topic: topic.describe('Under which "beamrig bridge" offers the device'),
});

const tcpSchema = z.strictObject({
  kind: z.literal('tcp'),
  host: z
    .string()
    .regex(/^(?![^:]*:\d+$)[\w.:%-]+$/, 'Give the name or the IP address alone. The port has its own key.')
    .describe('A name or an IP address'),
  port: z.int().min(1).max(65_535).describe('Such as 5025 for SCPI'),
});

const vxi11Schema = z.strictObject({
  kind: z.literal('vxi11'),
  host: tcpSchema.shape.host,
  port: tcpSchema.shape.port.optional().describe('Of its core channel; by default its port mapper is asked'),
  portMapperPort: tcpSchema.shape.port.default(111).describe('Where it is asked'),
  device: z.string().min(1).default('inst0').describe('Its name there, such as gpib0,16 behind a gateway'),
});

const stdioSchema = z.strictObject({
  kind: z.literal('stdio'),
  command: z.array(z.coerce.string()).min(1).describe('The program and its arguments, such as [python3, adapter.py]'),
  cwd: z.string().default('.').describe('The folder to start it in, relative to the rig file'),
});

/** Text is a VISA address. A link written as a URL may hold a password, so it is refused without being shown. */
function readText(text: string, context: z.RefinementCtx): unknown {
  const visa = readVisaName(text);
  if (visa && 'link' in visa) return visa.link;
  const message = visa?.advice ?? 'Write it as a mapping, such as { kind: serial, path: /dev/ttyUSB0 }.';
  context.addIssue({ code: 'custom', message, params: { secret: !visa } });
  return text;
}

export const addressSchema = writtenAsText(
  readText,
  z.discriminatedUnion('kind', [serialSchema, mqttSchema, bridgeSchema, tcpSchema, vxi11Schema, stdioSchema]),
);

export type SerialAddress = z.output<typeof serialSchema>;
export type MqttAddress = z.output<typeof mqttSchema>;
export type BridgeAddress = z.output<typeof bridgeSchema>;
export type TcpAddress = z.output<typeof tcpSchema>;
export type Vxi11Address = z.output<typeof vxi11Schema>;
export type StdioAddress = z.output<typeof stdioSchema>;
export type Address = z.output<typeof addressSchema>;

/** Which end of the link this process is. */
export type Side = 'controller' | 'device';

/** The address with its files and folders put through `resolve`. */
export function locateFiles(address: Address, resolve: (path: string) => string): Address {
  if (address.kind === 'stdio') return { ...address, cwd: resolve(address.cwd) };
  if (address.kind !== 'mqtt' && address.kind !== 'bridge') return address;
  const locate = (path?: string): string | undefined => path && resolve(path);
  const { caFile, certFile, keyFile } = address;
  return { ...address, caFile: locate(caFile), certFile: locate(certFile), keyFile: locate(keyFile) };
}
