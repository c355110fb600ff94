import { sizeOf } from '../../core/arrays.js';
import type { JsonObject } from '../../core/json.js';
import { version } from '../../core/package.js';
import type { SigmfRecording } from '../../formats/writers/sigmf.js';
import type { CaptureFacts, Snapshot } from '../snapshot.js';
import { describeCampaign, eachOf, groupCaptures, noCaptures, tuningOf } from './groups.js';

/** The limits of SigMF's schema. */
const MAX_CHANNELS = 1000;
const within = (value: number | undefined, least: number): number | undefined =>
  value !== undefined && value >= least && value <= 1e12 ? value : undefined;

/** A recording for each group of like captures, in which each capture is a segment. */
export function campaignRecordings(snapshot: Snapshot): SigmfRecording[] {
  const groups = groupCaptures(snapshot).filter(({ first }) => sizeOf(first.shape) > 0);
  if (groups.length === 0) throw noCaptures(snapshot, 'Export its metrics as .csv, .npz or .mat.');
  return groups.map(({ name, first, ids }) => {
    const { dtype, shape, device, tag, unit } = first;
    const channels = shape.length === 2 && shape[0] <= MAX_CHANNELS ? shape[0] : 1;
    return {
      name,
      datatype: dtype,
      channels,
      segmentSamples: sizeOf(shape) / channels,
      segmentCount: ids.length,
      global: {
        'core:sample_rate': within(tuningOf(snapshot, first, 'sampleRateHz'), 1),
        'core:description': `The "${tag}" captures of the campaign "${snapshot.campaign.name}"`,
        'core:hw': device,
        'core:recorder': `beamrig ${version}`,
        'core:extensions': [{ name: 'beamrig', version: '1.0.0', optional: true }],
        'beamrig:shape': shape,
        'beamrig:unit': unit,
        'beamrig:campaign': describeCampaign(snapshot),
      },
      samples: () => eachOf(ids, (id) => snapshot.samples(id)),
      segments: () => eachOf(ids, (id) => segmentOf(snapshot, snapshot.capture(id))),
    };
  });
}

function segmentOf(snapshot: Snapshot, capture: CaptureFacts): JsonObject {
  return {
    'core:frequency': within(tuningOf(snapshot, capture, 'carrierHz'), 0),
    'beamrig:run': capture.run,
    'beamrig:point': capture.point,
    'beamrig:trial': capture.trial,
    'beamrig:seq': capture.seq,
    'beamrig:time_s': capture.timeS,
    'beamrig:scale': capture.scale,
    'beamrig:params': snapshot.campaign.points[capture.point],
    'beamrig:state': snapshot.document(capture.stateId),
  };
}
