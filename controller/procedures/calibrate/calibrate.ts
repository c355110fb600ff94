import { inputSignals } from '../captures.js';
import { defineProcedure } from '../procedure.js';
import { bareCarrier, coherentTone } from '../tone.js';
import { coherentInputs, measureCoherently } from './coherent.js';
import { measureByPower, powerInputs } from './rotating.js';
import { calibrateSettings, prepareCalibration } from './setup.js';

const INPUTS = { digital: ['snapshots'], coherent: ['outputs', 'weights'], power: ['powers', 'turns', 'rest'] };

/** Measures what every element hears of one source. `beamrig calibrate` runs it, and makes a file of the result. */
export const calibrate = defineProcedure({
  settings: calibrateSettings,
  defaults: { estimators: ['array-response'], metrics: ['phaseUncertaintyDeg'] },
  prepare: prepareCalibration,
  provides: ({ method }) => ({ response: INPUTS[method] }),

  async measure(run, setup) {
    const { beamformer, transmitter, recording, method, levelDb } = setup;
    const waveformOf = 'meter' in recording ? bareCarrier : coherentTone;
    if (transmitter) await run.transmit(transmitter, waveformOf(transmitter), levelDb);
    if (!beamformer) await run.sequence('elements', [[]], recording);
    else if (method === 'coherent') await measureCoherently(run, beamformer, setup);
    else await measureByPower(run, beamformer, setup);
  },

  assemble(captures, setup) {
    const { beamformer, method } = setup;
    const assemble = method === 'coherent' ? coherentInputs : powerInputs;
    const inputs = beamformer ? assemble(captures, beamformer, setup) : { snapshots: inputSignals(captures[0]) };
    return { response: { inputs, settings: {} } };
  },
});
