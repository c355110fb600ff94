/** Serial ports by the serial number of their USB adapter, which stays the same when their names change. */
import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SerialPort } from 'serialport';
import { BeamrigError } from '../../core/errors.js';

export interface UsbPort {
  readonly path: string;
  readonly serial?: string;
}

export async function listUsbPorts(): Promise<UsbPort[]> {
  // On Linux serialport needs udevadm, which containers and small systems lack.
  if (process.platform === 'linux') return usbPortsIn('/sys/class/tty');
  const ports = await SerialPort.list().catch(() => []);
  return ports.filter(({ vendorId }) => vendorId).map(({ path, serialNumber }) => ({ path, serial: serialNumber }));
}

/** @param folder where sysfs lists the terminals */
export function usbPortsIn(folder: string): UsbPort[] {
  return (existsSync(folder) ? readdirSync(folder) : []).flatMap((name) => {
    const adapter = usbDeviceAbove(join(folder, name, 'device'));
    if (adapter === undefined) return [];
    const file = join(adapter, 'serial');
    return { path: `/dev/${name}`, serial: existsSync(file) ? readFileSync(file, 'utf8').trim() : undefined };
  });
}

/** The nearest one only: those further up are hubs, with serial numbers of their own. */
function usbDeviceAbove(link: string): string | undefined {
  if (!existsSync(link)) return undefined;
  for (let folder = realpathSync(link); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'idVendor'))) return folder;
  }
  return undefined;
}

/** The path of the one port with this serial number. */
export function portWith(usbSerial: string, ports: readonly UsbPort[]): string {
  const paths = ports.filter(({ serial }) => serial?.toUpperCase() === usbSerial.toUpperCase()).map(({ path }) => path);
  if (paths.length === 1) return paths[0];
  if (paths.length === 0) {
    const problem = `No port has the USB serial number ${usbSerial}.`;
    throw new BeamrigError({ code: 'LINK_UNAVAILABLE', problem, cure: `Plug it in. ${namePorts(ports)}` });
  }
  throw new BeamrigError({
    code: 'LINK_AMBIGUOUS',
    problem: `${paths.join(' and ')} share the USB serial number ${usbSerial}.`,
    cure: 'Name the port by its path instead. On Linux, one in /dev/serial/by-path stays with its socket.',
  });
}

export function namePorts(ports: readonly UsbPort[]): string {
  if (ports.length === 0) return 'No USB serial port is present.';
  const names = ports.map(({ path, serial }) => (serial ? `${path} (usbSerial ${serial})` : path));
  return `The USB serial ports present are ${names.join(', ')}.`;
}
