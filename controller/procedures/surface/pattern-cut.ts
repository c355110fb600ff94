import { complexArray, reshape, toComplex, valueAt, type ComplexVector } from '../../../core/arrays.js';
import { powerOf } from '../../../core/complex.js';
import { subtract } from '../../../core/elementwise.js';
import { powerToDb } from '../../../core/portable-math.js';
import { decodeSamples } from '../../../core/samples.js';
import { change } from '../../../drivers/roles/roles.js';
import type { CutReading } from '../../metrics/meter.js';
import { stateAt, tagged } from '../captures.js';
import { warnOfFollowingBeams } from '../design-frequency.js';
import { defineProcedure, type Capture } from '../procedure.js';
import { cutSettings, prepareCut, type CutSetup } from './cut-setup.js';
import { powerOfReading, switchOn } from '../metering.js';
import { gatedAtCentre } from './time-gate.js';

/** Turns any positioner to one position, and reads a meter under each pattern or beam. Sweeping the position makes the cut. */
export const patternCut = defineProcedure({
  settings: cutSettings,
  defaults: { estimators: [], metrics: ['powerDbm', 'powerDbfs', 's21Db', 's21PhaseDeg'] },
  prepare: prepareCut,
  warnings: (points) => warnOfFollowingBeams(points),
  positionOf: ({ target }) => target,
  provides: () => ({ cut: [] }),

  async measure(run, setup) {
    const { positioner, meter, runUp, target, curves, backgroundStep } = setup;
    if (positioner) for (const position of [runUp, target]) await run.apply([change(positioner, position)]);
    await switchOn(run, setup);
    for (const { name, step } of curves) await run.sequence(tagOf(name), [step], { meter });
    if (backgroundStep) await run.sequence('background', [backgroundStep], { meter });
  },

  assemble(captures, setup) {
    const background = backgroundOf(captures, setup);
    const readings = setup.curves.map(({ name }): CutReading => {
      const [capture] = tagged(captures, tagOf(name));
      return { curve: name, ...readingOf(capture, background, setup) };
    });
    return { cut: { inputs: {}, settings: {}, references: { readings } } };
  },
});

function tagOf(name: string | undefined): string {
  return name === undefined ? 'cut' : `cut:${name}`;
}

function sweepOf(capture: Capture): ComplexVector {
  return reshape(toComplex(decodeSamples(capture)), [capture.shape[0]]);
}

function backgroundOf(captures: readonly Capture[], { storedBackground }: CutSetup): ComplexVector | undefined {
  if (storedBackground) return complexArray([storedBackground.length / 2], Float64Array.from(storedBackground));
  return tagged(captures, 'background').map(sweepOf).at(0);
}

function readingOf(capture: Capture, background: ComplexVector | undefined, { meter, gateS }: CutSetup): CutReading {
  if (meter.spec.quantity === 'power') {
    return { [capture.unit === 'dBFS' ? 'powerDbfs' : 'powerDbm']: powerToDb(powerOfReading(capture)) };
  }
  const { spanHz, points, powerDbm } = stateAt(capture, meter);
  const sweep = background ? subtract(sweepOf(capture), background) : sweepOf(capture);
  const s21 = gateS ? gatedAtCentre(sweep, spanHz, gateS) : valueAt(sweep, points >> 1);
  return { s21, powerDbm: powerDbm + powerToDb(powerOf(s21)) };
}
