import { z } from 'zod';
import { stack } from '../../../core/arrays.js';
import { scale } from '../../../core/elementwise.js';
import { angleBetweenDeg, elementCount } from '../../../core/antennas/geometry.js';
import { transpose } from '../../../core/linalg/matrix.js';
import { badSetting } from '../../../core/validation.js';
import { manifoldInputs } from '../../../estimators/angles/arrays/manifold.js';
import { trueAngles } from '../../metrics/directions.js';
import { arraySettings, carrierOf, sentPowerMw } from '../captures.js';
import { narrowbandTruth } from '../narrowband-truth.js';
import { defineProcedure, type Dataset, type Theory } from '../procedure.js';
import { requireSingleAntenna } from '../requirements.js';
import { levelSetting } from '../settings.js';
import { coherentTone, TONE } from '../tone.js';
import { boundScores, type Illumination } from './bound.js';
import { captureElements, prepareElementCapture, readElements } from './element-capture.js';
import { inputsOfManifold, manifoldSetting, readManifold } from './manifold-file.js';

/** Every transmitter sends Gaussian symbols of its own, and the array records them, or whatever else is on the air. */
export const findDirections = defineProcedure({
  settings: z.strictObject({
    snapshots: z.int().min(1).default(200).describe('Samples of each element'),
    levelDb: levelSetting,
    manifold: manifoldSetting,
  }),
  defaults: { estimators: ['music'], metrics: ['directionErrorDeg', 'missRate', 'anglesFound'] },

  async prepare(preparation) {
    const capture = prepareElementCapture(preparation);
    const transmitters = preparation.roles.all('transmitter');
    transmitters.forEach(requireSingleAntenna);
    if (capture.beamformer && (transmitters.length === 0 || preparation.beacon)) {
      const problem =
        "is find-directions, which on a hybrid array needs signals that repeat, so only the rig's own transmitters.";
      throw badSetting(['procedure'], problem, 'For a source that runs freely, use beam-sweep or issac-tone.');
    }
    const manifold = await readManifold(preparation, elementCount(capture.geometry));
    const { beacon, carrierHz, settings } = preparation;
    return { ...capture, transmitters, beacon, carrierHz, levelDb: settings.levelDb, manifold };
  },

  provides: ({ manifold }) => ({
    ...(manifold && { manifold: ['snapshots', ...Object.keys(manifoldInputs)] }),
    geometry: ['snapshots'],
  }),

  outline({ geometry, carrierHz, manifold }, data) {
    const elements = elementCount(geometry);
    if (data === 'manifold') return { lengths: { elements, points: manifold?.azimuthsDeg.length } };
    return { lengths: { elements }, settings: { carrierHz, ...arraySettings(geometry, carrierHz) } };
  },

  async measure(run, setup) {
    for (const transmitter of setup.transmitters) {
      const tone = setup.beamformer ? coherentTone(transmitter) : TONE;
      const symbols = transmitter.spec.carrierOnly ? tone : run.random.complexNormals([1, setup.snapshots]);
      await run.transmit(transmitter, symbols, setup.levelDb);
    }
    await captureElements(run, 'snapshots', setup, setup.snapshots);
  },

  assemble(captures, setup): Record<string, Dataset> {
    const [snapshots, carrierHz] = [readElements(captures, setup), carrierOf(captures[0])];
    return {
      ...(setup.manifold && { manifold: { inputs: { snapshots, ...inputsOfManifold(setup.manifold) }, settings: {} } }),
      geometry: { inputs: { snapshots }, settings: { carrierHz, ...arraySettings(setup.geometry, carrierHz) } },
    };
  },

  async truth(scene, [first], { transmitters, beacon, receiver, geometry }) {
    const links = [];
    for (const source of [...transmitters.map(({ device }) => device), ...(beacon ? [beacon] : [])]) {
      links.push(await narrowbandTruth(scene, source, receiver, first, geometry));
    }
    const arrivals = links.flatMap(({ directions }) => directions);
    const angles = trueAngles(
      arrivals.filter(
        (arrival, index) => arrivals.findIndex((other) => angleBetweenDeg(arrival, other) === 0) === index,
      ),
      geometry,
    );
    // No capture holds a beacon's power, so there is no bound with one.
    if (beacon || links.length === 0) return angles;
    const amplitudes = links.map(({ channel, noisePower }, index) =>
      scale(channel, Math.sqrt(sentPowerMw(first, transmitters[index]) / noisePower)),
    );
    return { ...angles, carrierHz: carrierOf(first), amplitudes: transpose(stack(amplitudes)) };
  },

  theory: (truth, { geometry, snapshots }): Theory =>
    truth.amplitudes ? { crb: boundScores(geometry, snapshots, () => truth as Illumination) } : {},
});
