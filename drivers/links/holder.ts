import { BeamrigError } from '../../core/errors.js';

/** The process that has a device. */
export interface Holder {
  readonly host: string;
  readonly pid: number;
  readonly since?: Date;
}

/** @param subject the device or port, to start the message with */
export function heldBy(subject: string, { host, pid, since }: Holder, cure: string): BeamrigError {
  const time = since ? `, since ${since.toISOString().replace(/\.\d+/, '')}` : '';
  return new BeamrigError({
    code: 'DEVICE_BUSY',
    problem: `${subject} is held by pid ${pid} on ${host}${time}.`,
    cure,
  });
}
