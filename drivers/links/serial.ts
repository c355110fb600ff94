import type { LinuxPortBinding } from '@serialport/bindings-cpp';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { SerialPort } from 'serialport';
import { BeamrigError, codeOf, messageOf } from '../../core/errors.js';
import type { SerialAddress } from './address.js';
import { heldBy } from './holder.js';
import { LastWrite } from './last-write.js';
import type { Channel, Listener } from './link.js';
import { lockHolder } from './port-lock.js';
import { listUsbPorts, namePorts, portWith } from './usb-ports.js';

const [READABLE, WRITABLE] = [1, 2];
const READ_BYTES = 1 << 16;

export async function dialSerial(address: SerialAddress, { receive, lost }: Listener): Promise<Channel> {
  const { usbSerial = '', baudRate } = address;
  const path = address.path ?? portWith(usbSerial, await listUsbPorts());
  // serialport sets the baud rate and empties the buffers before it tries the lock, which would disturb the holder.
  const holder = lockHolder(path);
  if (holder) throw heldBy(`The serial port ${path}`, holder, 'Wait for that program to end, or stop it.');

  const port = new SerialPort({ path, baudRate, autoOpen: false });
  try {
    await promisify(port.open.bind(port))();
  } catch (cause) {
    throw await cannotOpen(path, cause);
  }

  let closing = false;
  port.on('error', (error) => !closing && lost(error.message));
  port.on('close', () => !closing && lost('the port was closed or unplugged'));
  if (process.platform === 'win32') {
    port.on('data', receive);
  } else {
    mendPoller(port.port as LinuxPortBinding);
    readAtOnce(port, receive);
  }
  const lastWrite = new LastWrite();
  return {
    send(bytes) {
      // serialport would keep a write to a closed port, and send it on reopening.
      if (!port.isOpen) return;
      const written = writeAtOnce(port, bytes);
      if (written < bytes.length) port.write(bytes.subarray(written), lastWrite.track());
    },
    async close() {
      closing = true;
      if (port.isOpen) await lastWrite.flush();
      if (port.isOpen) await new Promise((resolve) => port.close(resolve));
    },
  };
}

/**
 * serialport reads and writes on a pool of threads, which adds a tenth of a millisecond each way. On Linux and macOS
 * the port never blocks, so neither is needed. Gives the number of bytes that the system took.
 */
function writeAtOnce(port: SerialPort, bytes: Uint8Array): number {
  const { fd } = port.port as LinuxPortBinding;
  if (process.platform === 'win32' || fd === null || port.writableLength > 0) return 0;
  try {
    return fs.writeSync(fd, bytes);
  } catch {
    return 0; // serialport waits for room, or reports the fault
  }
}

/** In place of serialport's reading, which would also retry for ever once the far end is gone and gives no bytes. */
function readAtOnce(port: SerialPort, receive: Listener['receive']): void {
  const binding = port.port as LinuxPortBinding;
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  const readWhenReady = (): unknown => binding.poller.once('readable', (fault) => setImmediate(read, fault));
  const read = (fault: Error | null): void => {
    if (!port.isOpen || binding.fd === null) return;
    const count = readAvailable(binding.fd, buffer);
    if (count === 0 || (fault && count === undefined)) return port.close();
    readWhenReady();
    if (count !== undefined) receive(Buffer.from(buffer.subarray(0, count)));
  };
  readWhenReady();
}

/** Gives 0 if the line is gone, and undefined if it has nothing yet. */
function readAvailable(fd: number, buffer: Buffer): number | undefined {
  try {
    return fs.readSync(fd, buffer, 0, buffer.length, null);
  } catch (error) {
    return codeOf(error) === 'EAGAIN' || codeOf(error) === 'EINTR' ? undefined : 0;
  }
}

/** Works round two faults of serialport 13 on Linux and macOS. This reaches into its internals, so each has a test. */
function mendPoller({ poller }: LinuxPortBinding): void {
  // Waiting to write cancels waiting to read, and the reverse, unless each poll asks for both.
  const poll = poller.poll.bind(poller);
  const awaited = (event: string, flag: number): number => (poller.listenerCount(event) > 0 ? flag : 0);
  poller.poll = (flags = 0) => poll(flags | awaited('readable', READABLE) | awaited('writable', WRITABLE));

  // The poller calls back in a way that runs no promises. Node 26 leaves them until some timer fires, unless woken.
  const emit = poller.emit.bind(poller);
  poller.emit = (event, ...args: unknown[]) => {
    setImmediate(() => {});
    return emit(event, ...args);
  };
}

async function cannotOpen(path: string, cause: unknown): Promise<BeamrigError> {
  // The binding gives no error codes, only the system's words.
  const reason = messageOf(cause).replace(/^Error:? /, '');
  const cure = /lock|busy/i.test(reason)
    ? 'Close the other program that has it open.'
    : /denied/i.test(reason)
      ? cureForDenial(path)
      : `Check that the device is plugged in, and that the rig names its port. ${namePorts(await listUsbPorts())}`;
  return new BeamrigError({
    code: 'LINK_UNAVAILABLE',
    problem: `The serial port ${path} did not open: ${reason}.`,
    cure,
    cause,
  });
}

/** Windows denies access to a port that is in use. */
function cureForDenial(path: string): string {
  if (process.platform === 'win32') return 'Close the other program that has it open.';
  return `Join the group that "ls -lL ${path}" shows, as with "sudo usermod -aG dialout $USER", and log in again.`;
}
