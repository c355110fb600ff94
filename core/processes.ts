import { readFileSync, readlinkSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { codeOf } from './errors.js';

/** Linux counts a process's times in these, whatever the kernel's own tick. */
const TICKS_PER_S = 100;

/** The variable in which a command tells its id to the second process that runs its campaign. */
export const SUPERVISOR_VARIABLE = 'BEAMRIG_SUPERVISOR';
export const isSupervised = process.env[SUPERVISOR_VARIABLE] === String(process.ppid);
/** The process that the user started, and so the one to name in messages. */
export const commandPid = isSupervised ? process.ppid : process.pid;

/** Equal for processes that can see each other's ids. Containers may share a host name and still not. */
export function processSpace(): string {
  try {
    return `${hostname()} ${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return hostname();
  }
}

/** A process that was killed, and that its parent has yet to collect, does not count. */
export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  return statusFields(pid)?.[0] !== 'Z';
}

/** Known on Linux alone. */
export function startOfProcess(pid: number): Date | undefined {
  const ticks = statusFields(pid)?.[19];
  return ticks === undefined ? undefined : new Date(Date.now() - 1000 * (uptime() - Number(ticks) / TICKS_PER_S));
}

/** The fields of /proc/PID/stat that follow the program's name. */
function statusFields(pid: number): string[] | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return status.slice(status.lastIndexOf(')') + 2).split(' ');
  } catch {
    return undefined;
  }
}
