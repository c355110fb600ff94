import { Aedes } from 'aedes';
import { listen, type Listening } from './listener.js';

/** An MQTT broker in this process, on loopback. Port 0 picks a free one. */
export async function startBroker(port: number): Promise<Listening> {
  const broker = await Aedes.createBroker();
  const closeBroker = (): Promise<void> => new Promise((resolve) => broker.close(resolve));
  try {
    const server = await listen(port, (socket) => broker.handle(socket));
    return { port: server.port, close: () => server.close().then(closeBroker) };
  } catch (error) {
    await closeBroker();
    throw error;
  }
}
