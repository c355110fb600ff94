/** Addresses in words, for messages. */
import type { Address, TcpAddress } from './address.js';

export function hostAndPort({ host, port }: TcpAddress): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function describeAddress(address: Address): string {
  switch (address.kind) {
    case 'serial':
      return address.path ?? `the port with USB serial number ${address.usbSerial}`;
    case 'mqtt':
    case 'bridge':
      return `${address.url} (topic ${address.topic})`;
    case 'tcp':
      return hostAndPort(address);
    case 'vxi11': {
      const { host, port, device } = address;
      return `TCPIP::${host.includes(':') ? `[${host}]` : host}${port ? `,${port}` : ''}::${device}::INSTR`;
    }
    case 'stdio':
      return `the program "${address.command.join(' ')}"`;
  }
}
