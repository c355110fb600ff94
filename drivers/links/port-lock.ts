import { readFileSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { startOfProcess } from '../../core/processes.js';
import type { Holder } from './holder.js';

/** The process that has locked a port, as far as Linux's table of locks shows. */
export function lockHolder(path: string): Holder | undefined {
  try {
    const { dev, ino } = statSync(path);
    const [major, minor] = [(dev >> 8) & 0xfff, (dev & 0xff) | ((dev >>> 20) << 8)];
    const hex = (number: number): string => number.toString(16).padStart(2, '0');
    const entry = new RegExp(`^\\d+: FLOCK .* ([1-9]\\d*) ${hex(major)}:${hex(minor)}:${ino} `, 'm');
    const pid = Number(entry.exec(readFileSync('/proc/locks', 'utf8'))?.[1]);
    return pid ? { host: hostname(), pid, since: startOfProcess(pid) } : undefined;
  } catch {
    return undefined;
  }
}
