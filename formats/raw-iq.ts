/** Bare samples, as GNU Radio, UHD, rtl_sdr and hackrf_transfer write them. */
import { extname } from 'node:path';
import type { Contents } from './contents.js';
import { locateIq, unpackIq, type IqLayout } from './iq.js';
import type { Reader } from './reader.js';

const EXTENSIONS = {
  cf32_le: ['.cf32', '.fc32', '.cfile'],
  cf64_le: ['.cf64', '.fc64'],
  ci16_le: ['.ci16', '.cs16', '.sc16'],
  ci8: ['.ci8', '.cs8', '.sc8'],
  cu8: ['.cu8'],
};

function datatypeOf({ path, settings }: Contents): string | undefined {
  const extension = extname(path).toLowerCase();
  return settings.rawType ?? Object.entries(EXTENSIONS).find(([, names]) => names.includes(extension))?.[0];
}

function layoutOf(contents: Contents): IqLayout {
  return { datatype: String(datatypeOf(contents)), channels: contents.settings.rawChannels ?? 1 };
}

export const rawIq: Reader = {
  name: 'bare IQ samples (.cf32, .ci16, .ci8, .cu8, or any file with --set rawType=TYPE)',
  recognises: (_, contents) => datatypeOf(contents) !== undefined,
  read: (bytes, contents) => contents.add('samples', unpackIq(bytes, layoutOf(contents), contents)),
  locate: (_, size, contents) => locateIq(contents.path, [{ start: 0, length: size }], layoutOf(contents), contents),
};
