/** Fits a rig's twin to a campaign's readings, judges it on readings that it never saw, and writes it as a rig. */
import type { Direction } from '../../../core/antennas/geometry.js';
import { Interrupted, makeCheckpoint } from '../../../core/checkpoint.js';
import { BeamrigError, type Warn, type Warning } from '../../../core/errors.js';
import { powerToDb } from '../../../core/portable-math.js';
import { logPath, type CampaignReference, type LogOptions } from '../../../db/log.js';
import { Snapshot } from '../../../db/snapshot.js';
import { illuminated } from '../../procedures/surface/beams.js';
import { requireReplaceable, writeRigCopy } from '../../rig/rig-copy.js';
import { resolveRig, twinConfigOf } from '../../rig/rig.js';
import { YamlFile } from '../../rig/yaml-file.js';
import { readBench, type Bench } from './bench.js';
import { FITTED_HEADER, fittedRigText } from './fitted-rig.js';
import { splitReadings } from './hold-out.js';
import { ModelSpace } from './model.js';
import { readPatternFile } from './pattern-file.js';
import { readReadings, type Readings } from './readings.js';
import { amplitudeOf, meanPredictions, nominalPredictions, predictionsOf, scoresOf, type FitScores } from './scores.js';
import { fitModel, STAGES } from './stages.js';

/** A fit that gains less than this over a plain prediction may owe it to chance. */
const MIN_GAIN_DB = 1;

export interface FitProgress {
  readonly stage: string;
  readonly stagesDone: number;
  readonly stagesTotal: number;
  /** Taken so far, in all stages. */
  readonly steps: number;
}

export interface FitOptions extends LogOptions {
  /** The rig to start from. */
  readonly rig: string;
  /** The fitted rig. It replaces only a file that an earlier fit wrote. */
  readonly out: string;
  /** For an imported sweep: the file of the patterns that its numbers stand for. */
  readonly patterns?: string;
  /** `pattern` (the default) or `position` for every fifth, or a list such as `pattern=21:27` or `azimuthDeg=0,45`. */
  readonly holdOut?: string;
  /** What keeps the rig's values, such as `states` or `source.rangeM`. */
  readonly fix?: readonly string[];
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: FitProgress) => void;
}

/** A held-out reading and its prediction, as S21: a power is taken over the power that was sent. */
export interface FitPrediction extends Direction {
  readonly pattern: string;
  readonly measuredDb: number;
  readonly predictedDb: number;
}

export interface FitResult {
  readonly campaign: number;
  readonly file: string;
  readonly frequencyHz: number;
  readonly readings: { readonly training: number; readonly heldOut: number };
  /** The fitted rig's scores on the held-out readings. */
  readonly heldOut: FitScores;
  /** On the same readings: those of the rig as it was given, with its best gain, and those of the plain mean. */
  readonly nominal: FitScores;
  readonly mean: FitScores;
  /** As the fitted rig has them. */
  readonly stuckElements: readonly { readonly element: number; readonly code: number }[];
  /** Groups of values that the readings cannot tell apart. */
  readonly ambiguous: readonly (readonly string[])[];
  /** Values about which the readings say next to nothing, and elements that could be stuck unnoticed. */
  readonly undetermined: readonly string[];
  readonly predictions: readonly FitPrediction[];
  readonly warnings: readonly Warning[];
}

export async function fitTwin(reference: CampaignReference, options: FitOptions): Promise<FitResult> {
  const { out, holdOut = 'pattern', fix = [] } = options;
  const warnings: Warning[] = [];
  const warn: Warn = (code, message) => void warnings.push({ code, message });
  const bench = await readBench(options.rig);
  await requireReplaceable(out, options.rig, FITTED_HEADER, '--out');
  const { campaign, ...found } = await readCampaign(reference, bench, options, warn);
  const { hasPhase, frequencyHz } = found;
  const split = splitReadings(found.readings, holdOut, bench.positioner?.spec.toleranceDeg ?? 0);

  const space = new ModelSpace(bench, { ...found, readings: split.training }, fix);
  const training = { readings: split.training, hasPhase, warn, onStep: stepper(options) };
  const { model, background, ambiguous, undetermined } = await fitModel(space, training);
  const { measured, ...values } = space.twinValues(model);
  const fitted = { ...values, measured: { ...measured, background: background ?? measured.background } };
  const text = fittedRigText(bench, fitted, String(campaign));

  // The scores are those of the very text that is written, as any experiment will read it.
  const file = YamlFile.parse(text, out, 'rig');
  const predictions = predictionsOf(
    space.twinOf(twinConfigOf(await resolveRig(file.value, file, bench.parts))),
    split.heldOut,
  );
  const [heldOut, nominal, mean] = [
    predictions,
    nominalPredictions(space.twinOf(twinConfigOf(bench.rig)), split),
    meanPredictions(split),
  ].map((each) => scoresOf(each, split, hasPhase));
  warnOfNoGain(heldOut, { 'the plain mean': mean, 'the rig as it was given': nominal }, warn);
  await writeRigCopy(out, text);
  return {
    ...{ campaign, file: out, frequencyHz },
    readings: { training: split.training.length, heldOut: split.heldOut.length },
    ...{ heldOut, nominal, mean, stuckElements: fitted.surface.stuckElements ?? [], ambiguous, undetermined },
    predictions: split.heldOut.map(({ position, pattern, value }, i) => ({
      ...position,
      pattern,
      measuredDb: 2 * powerToDb(amplitudeOf(value)),
      predictedDb: 2 * powerToDb(predictions[i].amplitude),
    })),
    warnings,
  };
}

async function readCampaign(
  reference: CampaignReference,
  bench: Bench,
  options: FitOptions,
  warn: Warn,
): Promise<Readings & { campaign: number }> {
  const lit = illuminated(bench.surface, bench.placed.source.pose, bench.rig.carrierHz);
  const patterns = options.patterns === undefined ? undefined : await readPatternFile(options.patterns, lit);
  const snapshot = new Snapshot(logPath(options), reference);
  try {
    const readings = readReadings(snapshot, bench, patterns, warn);
    for (const { code, message } of snapshot.warnings) warn(code, message);
    return { ...readings, campaign: snapshot.campaign.id };
  } finally {
    snapshot.close();
  }
}

function stepper({ signal, onProgress }: FitOptions): (stage: (typeof STAGES)[number]) => Promise<void> {
  const checkpoint = makeCheckpoint(signal);
  let steps = 0;
  return async (stage) => {
    onProgress?.({ stage, stagesDone: STAGES.indexOf(stage), stagesTotal: STAGES.length, steps: steps++ });
    await checkpoint().catch((cause: unknown) => {
      if (!(cause instanceof Interrupted)) throw cause;
      throw new BeamrigError({
        code: 'FIT_STOPPED',
        problem: 'The fit was stopped, and wrote nothing.',
        cure: 'Run it again.',
        cause,
      });
    });
  };
}

function warnOfNoGain(fitted: FitScores, others: Readonly<Record<string, FitScores>>, warn: Warn): void {
  const errorDb = ({ nmseDb, complexNmseDb }: FitScores): number => complexNmseDb ?? nmseDb;
  for (const [name, scores] of Object.entries(others)) {
    if (errorDb(fitted) <= errorDb(scores) - MIN_GAIN_DB) continue;
    const figures = `an NMSE of ${errorDb(fitted).toFixed(1)} dB against ${errorDb(scores).toFixed(1)} dB`;
    warn('FIT_NO_BETTER', `On the held-out readings, the fitted twin is not clearly better than ${name}: ${figures}.`);
  }
}
