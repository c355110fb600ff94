/** What the two halves of the CN0566 kit have in common. */
import type { Device, Identity } from '../driver.js';
import type { IioContext } from '../iio/context.js';

/** The Phaser mixes down to this, from an oscillator above the carrier, and the Pluto listens there. */
export const IF_HZ = 2.2e9;

/** No real server has this context attribute. */
export const TWIN_MARK = 'beamrig,twin';

export function identityOf({ attributes }: IioContext, identity: Identity): Omit<Device, 'roles'> {
  return { identity: { ...identity, kernel: attributes['local,kernel'] }, simulated: TWIN_MARK in attributes };
}
