/** A gate's place on the broker, and the retained status that says whether it is there. */
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { BeamrigError } from '../../core/errors.js';
import type { BridgeAddress } from '../links/address.js';
import { describeAddress } from '../links/naming.js';
import type { Listener } from '../links/link.js';
import { connectBroker, type BrokerConnection, type Publication } from '../links/mqtt.js';
import { randomU32 } from '../native/codec.js';
import type { Gate } from './gate.js';
import { decodePacket, decodeStatus, encodeJson, encodePacket, PacketKind, topicsOf, type Status } from './packets.js';

const RIVAL_LIMIT_MS = 2000;

/** Lasts as long as one connection to the broker. */
export async function present(
  gate: Gate,
  address: BridgeAddress,
  lost: Listener['lost'],
): Promise<{ close(): Promise<void> }> {
  const topics = topicsOf(address.topic);
  const instance = randomBytes(8).toString('hex');
  const announcement = (status: Status['status']): Publication => {
    const payload = encodeJson({ status, instance, host: hostname() });
    return { topic: topics.status, payload, retain: true };
  };
  let online: BrokerConnection | undefined;
  const broker = await connectBroker(address, {
    topics: [topics.command, topics.status],
    will: announcement('offline'),
    hear({ topic, payload, retain }) {
      if (retain || !online) return;
      if (topic === topics.command) {
        const packet = decodePacket(payload);
        if (packet) gate.hear(packet);
      } else if (decodeStatus(payload)?.status === 'offline') {
        // The will of an earlier connection, whose end the broker has only now noticed.
        online.publish(announcement('online'));
      }
    },
    lost,
  });
  online = broker;
  gate.attach({ instance, send: (payload) => broker.publish({ topic: topics.reply, payload }) });
  broker.publish(announcement('online'));
  await broker.flush();
  return {
    async close() {
      online = undefined;
      broker.publish(announcement('offline'));
      await Promise.all([gate.detach(), broker.close()]);
    },
  };
}

/** Two bridges on one topic would both execute commands. A status may be left over, so a rival has to answer. */
export async function requireVacant(address: BridgeAddress): Promise<void> {
  const topics = topicsOf(address.topic);
  const connection = randomU32();
  let status: Status | undefined;
  let settle: (answered: boolean) => void = () => undefined;
  const answer = new Promise<boolean>((resolve) => (settle = resolve));
  const broker = await connectBroker(address, {
    topics: [topics.reply, topics.status],
    hear({ topic, payload }) {
      if (topic === topics.status) status = decodeStatus(payload);
      else if (decodePacket(payload)?.connection === connection) settle(true);
    },
    lost: () => settle(false),
  });
  broker.publish({ topic: topics.command, payload: encodePacket(PacketKind.open, connection) });
  await broker.flush();
  const limit = setTimeout(settle, status?.status === 'online' ? RIVAL_LIMIT_MS : 0, false);
  const answered = await answer;
  clearTimeout(limit);
  await broker.close();
  if (!answered) return;
  throw new BeamrigError({
    code: 'TOPIC_TAKEN',
    problem: `A bridge on ${status?.host ?? 'some host'} already answers at ${describeAddress(address)}.`,
    cure: 'Stop it, or choose another --topic.',
  });
}
