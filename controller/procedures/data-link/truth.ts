/** The SNR that each link really had, and what the closed forms make of it. */
import { reshape, tabulate, type ComplexVector } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { addScaled, conjugate, energy, innerProduct } from '../../../core/elementwise.js';
import { multiply } from '../../../core/linalg/matrix.js';
import { powerToDb } from '../../../core/portable-math.js';
import { elementsByPort } from '../../../drivers/roles/antennas.js';
import type { TruthSource } from '../../../drivers/roles/scene.js';
import { patternAt } from '../../../drivers/roles/surface.js';
import { peakEfficiency } from '../../../estimators/qam/frame.js';
import { bitErrorRate, deliveredShare } from '../../../estimators/qam/theory.js';
import type { Fields } from '../../metrics/metric.js';
import { carrierOf, sentPowerMw, stateAt, tagged } from '../captures.js';
import { beamWeights } from '../link-ends.js';
import type { Capture, Theory } from '../procedure.js';
import { reflectionsOf } from '../surface/loss.js';
import { dataTag, type Beam, type DataLinkSetup } from './setup.js';

/** Linear and per symbol, by label. */
type LinkTruth = { readonly symbolSnrs?: Readonly<Record<string, number>> };

/** The scene knows a surface's part only from a transmitter's first element, so an array by way of one has no truth. */
export async function linkTruth(
  scene: TruthSource,
  captures: readonly Capture[],
  setup: DataLinkSetup,
): Promise<LinkTruth> {
  if (setup.surfaces.length > 0 && (setup.sending || elementsByPort(setup.transmitter.spec)[0] !== 0)) return {};
  const symbolSnrs: Record<string, number> = {};
  for (const label of setup.labels)
    symbolSnrs[label] = await symbolSnr(scene, tagged(captures, dataTag(label))[0], setup);
  return { symbolSnrs };
}

/** At the carrier as the capture began, through the weights that were acknowledged. */
async function symbolSnr(scene: TruthSource, capture: Capture, setup: DataLinkSetup): Promise<number> {
  const { transmitter, receiver, sending, receiving, surfaces, format } = setup;
  const query = {
    from: transmitter.device,
    to: receiver.spec.behind ?? receiver.device,
    carrierHz: carrierOf(capture),
    timesS: [capture.timeS],
    offsetsHz: [0],
    withoutPaths: true,
  };
  const weightsOf = ({ beamformer, chains }: Beam): ComplexVector =>
    beamWeights(beamformer, stateAt(capture, beamformer), chains);
  const { channel, noisePower } = await scene.truth(query);
  const [, , elements, sources] = channel.shape;
  const [firstPort] = elementsByPort(transmitter.spec);
  const radiated = sending
    ? weightsOf(sending)
    : tabulate([sources], (at) => ({ re: Number(at === firstPort), im: 0 }));
  const arriving = multiply(reshape(channel, [elements, sources]), radiated);
  for (const surface of surfaces) {
    const codes = patternAt(stateAt(capture, surface));
    const { via } = await scene.truth({ ...query, via: surface.device, codes });
    if (!via) throw new RangeError(`the scene gave no truth by way of "${surface.device}"`);
    const reflections = reflectionsOf(codes, via.reflections);
    addScaled(arriving, multiply(reshape(via.cascade, [elements, reflections.shape[0]]), reflections), 1);
  }
  const beam = receiving && conjugate(weightsOf(receiving));
  const gain = beam ? powerOf(innerProduct(beam, arriving)) / energy(beam) : energy(arriving);
  return (format.samplesPerSymbol * sentPowerMw(capture, transmitter) * gain) / noisePower;
}

/** For each link an ideal receiver's figures, and Shannon's log₂(1 + SNR) as its bound. */
export function linkTheory({ symbolSnrs = {} }: Fields & LinkTruth, { format, labels }: DataLinkSetup): Theory {
  const curves = Object.entries(symbolSnrs).flatMap(([label, snr]): [string, Theory[string]][] => {
    const ber = bitErrorRate(format.modulation, snr);
    const efficiency = peakEfficiency(format) * deliveredShare(ber);
    return [
      [label, { evmDb: { value: -powerToDb(snr) }, ber: { value: ber }, spectralEfficiency: { value: efficiency } }],
      [labels.length > 1 ? `${label}-bound` : 'bound', { spectralEfficiency: { value: Math.log2(1 + snr) } }],
    ];
  });
  return Object.fromEntries(curves);
}
