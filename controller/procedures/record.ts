import { z } from 'zod';
import { listNames } from '../../core/names.js';
import type { Bound } from '../../drivers/roles/roles.js';
import { narrowbandTruth } from './narrowband-truth.js';
import { defineProcedure, type Recording, type RoleFinder } from './procedure.js';
import { requireSingleAntenna, requireStorable } from './requirements.js';
import { bareCarrier, TONE, TONE_PERIOD } from './tone.js';

/** Saves what a receiver or a meter hears, of the rig's transmitter or of whatever is on the air. It estimates nothing. */
export const record = defineProcedure({
  settings: z.strictObject({
    captures: z.int().min(1).default(1).describe('In each run'),
    samples: z.int().min(1).default(1024).describe('In each capture of a receiver'),
    transmit: z
      .boolean()
      .optional()
      .describe("Whether the rig's transmitter sends a tone; by default it stays off, with a warning"),
  }),
  defaults: { estimators: [], metrics: [] },

  prepare({ settings: { captures, samples, transmit }, roles, beacon, sampleRateHz }) {
    const recording = findRecording(roles, samples);
    const listener = listenerOf(recording);
    const hasOwnSource = 'meter' in recording && recording.meter.spec.quantity === 's21';
    const transmitter = transmit && !hasOwnSource ? roles.one('transmitter') : undefined;
    if (transmitter) requireSingleAntenna(transmitter);
    const leftOff = transmit === undefined && !hasOwnSource ? roles.all('transmitter') : [];
    const array = roles.all('beamformer').find(({ device }) => device === listener.spec.behind) ?? listener;
    return {
      captures,
      recording,
      transmitter,
      leftOff: leftOff.map(({ device }) => device),
      source: hasOwnSource ? undefined : (transmitter?.device ?? beacon),
      geometry: array.spec.geometry,
      toneOffsetHz: transmitter && 'receiver' in recording ? sampleRateHz / TONE_PERIOD : 0,
    };
  },

  warnings(points) {
    const leftOff = [...new Set(points.flatMap(({ setup }) => setup.leftOff))].map((device) => `"${device}"`);
    if (leftOff.length === 0) return [];
    const message =
      `record leaves ${listNames(leftOff)} switched off, so the captures hold only noise and outside signals. ` +
      'Set settings.transmit to true to send a tone, or to false if that is what you want.';
    return [{ code: 'TRANSMITTER_OFF', message }];
  },

  provides: () => ({ nothing: [] }),

  async measure(run, { captures, recording, transmitter }) {
    if (transmitter) await run.transmit(transmitter, 'meter' in recording ? bareCarrier(transmitter) : TONE);
    // The first capture is kept, since the truth is that of its device and time.
    await run.sequence('record', [[]], recording);
    await run.stream('record', captures - 1, recording);
  },

  assemble: () => ({}),

  truth: async (scene, [first], { source, recording, geometry, toneOffsetHz }) =>
    source ? narrowbandTruth(scene, source, listenerOf(recording), first, geometry, toneOffsetHz) : {},
});

function findRecording(roles: RoleFinder, samples: number): Recording {
  const meter = roles.all('receiver').length === 0 && roles.optional('meter');
  if (meter) return { meter };
  const receiver = roles.one('receiver');
  requireStorable(receiver, samples, ['settings', 'samples']);
  return { receiver, samples };
}

function listenerOf(recording: Recording): Bound<'receiver'> | Bound<'meter'> {
  return 'meter' in recording ? recording.meter : recording.receiver;
}
