import { restingState } from '../../../drivers/roles/beamformer.js';
import { change } from '../../../drivers/roles/roles.js';
import { modulate, peakEfficiency } from '../../../estimators/qam/frame.js';
import type { Sent } from '../../metrics/link.js';
import { inputSignals, sampleRateOf, tagged } from '../captures.js';
import { onChains, sumOfChains } from '../link-ends.js';
import { defineProcedure, type Dataset } from '../procedure.js';
import { dataLinkSettings, dataTag, prepareDataLink } from './setup.js';
import { TRAININGS } from './trainings.js';
import { linkTheory, linkTruth } from './truth.js';

/** Loops one QAM frame through what a training chose. The receiver needs neither a shared clock nor timestamps. */
export const dataLink = defineProcedure({
  settings: dataLinkSettings,
  defaults: { estimators: ['qam'], metrics: ['evmDb', 'ber', 'spectralEfficiency'] },
  prepare: prepareDataLink,
  provides: ({ labels }) => Object.fromEntries(labels.map((label) => [label, ['samples']])),
  steeringOutline: ({ training }, label) => TRAININGS[training.procedure].outline?.(training.setup, label),

  async measure(run, setup) {
    const { transmitter, receiver, sending, receiving, payload, format, samples, levelDb, labels } = setup;
    const training = TRAININGS[setup.training.procedure];
    // A beam that no training sets would otherwise be the last run's.
    const beams = [sending, receiving].filter((beam) => beam !== undefined);
    await run.apply(beams.map(({ beamformer }) => change(beamformer, restingState(beamformer.spec))));
    await training.measure(run, setup.training.setup);

    await run.transmit(transmitter, onChains(modulate(payload, format), transmitter, sending?.chains ?? 1), levelDb);
    for (const label of labels) {
      const choice = await training.choice(run, setup.training.setup, label);
      await run.branch(dataTag(label));
      await run.apply(choice);
      await run.sequence(dataTag(label), [[]], { receiver, samples });
    }
  },

  assemble(captures, { receiving, payload, format, labels }) {
    const sent: Sent = { modulation: format.modulation, payload, peakEfficiency: peakEfficiency(format) };
    const datasetOf = (label: string): Dataset => {
      const [capture] = tagged(captures, dataTag(label));
      const channels = inputSignals(capture);
      return {
        inputs: { samples: receiving ? sumOfChains(channels, receiving.chains) : channels },
        settings: { ...format, sampleRateHz: sampleRateOf(capture) },
        references: { sent },
      };
    };
    return Object.fromEntries(labels.map((label) => [label, datasetOf(label)]));
  },

  truth: linkTruth,
  theory: linkTheory,
});
