import { elementCount } from '../../core/antennas/geometry.js';
import type { RoleSpecs } from '../roles/roles.js';
import type { Description } from './commands.js';

/** The sizes and bits that a device with these specs gives in its `describe` reply. */
export function describeRoles(specs: Partial<RoleSpecs>): Description['roles'] {
  const { beamformer, receiver, transmitter, surface, meter, positioner } = specs;
  return {
    ...(beamformer && {
      beamformer: {
        elements: elementCount(beamformer.geometry),
        chains: beamformer.chains,
        architecture: beamformer.architecture,
        phaseBits: beamformer.phaseBits,
        gainBits: beamformer.gainBits,
        ...(beamformer.tableStates ? { tableStates: beamformer.tableStates } : {}),
        ...(beamformer.sweepStates ? { sweepStates: beamformer.sweepStates } : {}),
      },
    }),
    ...(receiver && {
      receiver: {
        channels: receiver.channels,
        adcBits: receiver.adcBits ?? 0,
        ...(receiver.feedbackBits ? { feedbackBits: receiver.feedbackBits } : {}),
      },
    }),
    ...(transmitter && { transmitter: { channels: transmitter.channels } }),
    ...(surface && {
      surface: {
        rows: surface.geometry.rows,
        columns: surface.geometry.columns,
        bits: surface.bits,
        absorbing: surface.absorbing,
        ...(surface.tablePatterns > 0 && { tablePatterns: surface.tablePatterns }),
      },
    }),
    ...(meter && { meter: { quantity: meter.quantity, unit: meter.unit } }),
    ...(positioner && { positioner: positioner.linear ? { linear: true } : {} }),
  };
}

/** How a device differs from what the rig says of it, a phrase each. It may have more roles than the rig uses. */
export function differences(specs: Partial<RoleSpecs>, { roles }: Description): string[] {
  return Object.entries(describeRoles(specs)).flatMap(([role, expected]) => {
    if (!Object.hasOwn(roles, role)) return [`it is no ${role}, but a ${Object.keys(roles).join(' and a ')}`];
    return Object.entries(expected)
      .filter(([key, value]) => roles[role][key] !== value)
      .map(([key, value]) => `its ${role}.${key} is ${JSON.stringify(roles[role][key])}, not ${JSON.stringify(value)}`);
  });
}
