import { writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { stringify } from 'yaml';
import type { ComplexMatrix } from '../../../core/arrays.js';
import { BeamrigError, InputError } from '../../../core/errors.js';
import { fromJsonText } from '../../../core/json.js';
import type { Overrides } from '../../../core/overrides.js';
import { logCalibration } from '../../../db/calibrations.js';
import { DEFAULT_LOG } from '../../../db/connection.js';
import { Log, type CampaignSummary } from '../../../db/log.js';
import { elementsByPort } from '../../../drivers/roles/antennas.js';
import { requireRoom, writeWhole } from '../../../formats/writers/file.js';
import { runPlan, type ExecutionOptions } from '../campaign.js';
import { requireReplaceable } from '../../rig/rig-copy.js';
import { YamlFile } from '../../rig/yaml-file.js';
import { planFrom } from '../planning/plan.js';
import { DataFiles } from '../../rig/data-files.js';
import type { CalibrateSetup } from '../../procedures/calibrate/setup.js';
import { readRig } from '../../rig/rig.js';
import type { Inventory } from '../../open-rig/devices.js';
import { calibrationExperiment, type CalibrationChoices } from './experiment.js';
import {
  CALIBRATION_HEADER,
  calibrationText,
  deadElementsOf,
  hasShape,
  readCalibration,
  type Calibration,
} from '../../rig/calibration/file.js';
import { interpret } from './interpret.js';
import { shapeOf } from '../../rig/calibration/layout.js';
import { calibrationRecord, hardwareOf, isOfArray } from '../../open-rig/calibration-validity.js';

export interface CalibrateOptions extends ExecutionOptions, CalibrationChoices {
  /** By default the file that the rig names, or else DEVICE.calibration.yaml beside the rig. */
  readonly out?: string;
  /** Values for any of the experiment's keys, such as `{ 'settings.snapshots': 4096 }`. */
  readonly set?: Overrides;
}

export interface Calibrated extends Calibration {
  readonly campaign: number;
  /** The log that holds the campaign, if the one that it began in was deleted or moved. */
  readonly rescuedTo?: string;
  readonly file: string;
  /** Whether the rig names that file, so that its experiments use it. */
  readonly inUse: boolean;
  readonly deadElements: readonly number[];
}

interface Heard {
  readonly response: ComplexMatrix;
  readonly uncertaintyDeg: number;
  readonly lagging: boolean;
}

/** Stands for the path of the experiment, which is in no file. */
const UNWRITTEN = 'calibrate';

/** A line of that experiment would tell the user nothing. */
function withoutPlace(error: unknown): never {
  throw error instanceof InputError && error.problem.startsWith(`${UNWRITTEN}:`) ? error.cause : error;
}

/** Measures a rig's array as a campaign in the log, and writes its calibration. */
export async function calibrate(rigPath: string, options: CalibrateOptions = {}): Promise<Calibrated> {
  const { set = {}, onWarning } = options;
  const { file: rigFile, rig } = await readRig(rigPath);
  const experiment = YamlFile.parse(stringify(calibrationExperiment(rig, options)), UNWRITTEN, 'experiment');
  const plan = await planFrom({ experiment, rig: rigFile, set, data: new DataFiles() }).catch(withoutPlace);
  const setup = plan.points[0].setup as CalibrateSetup;
  const { array, recording, carrierHz, source, method } = setup;
  const { device, spec } = array;

  const named = rig.devices[device].calibration?.file;
  const inUse = named === undefined ? undefined : rigFile.resolve(named);
  const file = options.out ?? inUse ?? join(dirname(rigPath), `${device}.calibration.yaml`);
  await requireReplaceable(file, rigPath, CALIBRATION_HEADER, '--out');
  await requireRoom(file, true);
  const earlier = await readCalibration(inUse ?? file).catch(() => undefined);

  const summary = await runPlan(plan, options);
  const db = summary.rescuedTo ?? options.db ?? DEFAULT_LOG;
  const { response, uncertaintyDeg, lagging } = resultOf(summary, db);
  const { startedAt, devices } = Log.read({ db }, (log) => log.campaign(summary.campaign));
  const listener = 'meter' in recording ? recording.meter : recording.receiver;
  const inventory = devices as unknown as Inventory;
  const comparable = earlier && hasShape(earlier, shapeOf(spec)) && isOfArray(earlier, hardwareOf(inventory[device]));
  const { sign, wiring, chains } = interpret({ spec, carrierHz, source, response }, comparable ? earlier : undefined);
  const calibration: Calibration = {
    device,
    measuredAt: startedAt,
    carrierHz,
    method,
    source,
    hardware: Object.fromEntries([device, listener.device].map((name) => [name, hardwareOf(inventory[name])])),
    uncertaintyDeg: Number(uncertaintyDeg.toPrecision(2)),
    sign,
    wiring,
    lagging,
    chains,
  };
  if (sign === 'untested' && source.azimuthDeg !== 0) onWarning?.(SIGN_UNKNOWN);
  logCalibration(db, summary.campaign, calibrationRecord(device, resolve(file), calibration));
  await writeWhole(file, true, (draft) => writeFile(draft, calibrationText(calibration)));
  const deadElements = deadElementsOf(calibration, elementsByPort(spec));
  const { campaign, rescuedTo } = summary;
  return { campaign, rescuedTo, file, inUse: resolve(file) === inUse, deadElements, ...calibration };
}

const SIGN_UNKNOWN = {
  code: 'SIGN_UNKNOWN',
  message:
    'The phases do not show the sign of the angle, and a mirrored array would now point wrongly. ' +
    'Move the source by 20° or more and calibrate again: the change will show it.',
};

function resultOf({ campaign, status }: CampaignSummary, db: string): Heard {
  const sql = 'SELECT result, error FROM estimates WHERE campaign_id = ?';
  const [estimate] = Log.read({ db }, (log) =>
    log.rows<{ result: string | null; error: string | null }>(sql, campaign),
  );
  if (status === 'done' && estimate?.result) return fromJsonText(estimate.result) as Heard;
  throw new BeamrigError({
    code: 'CALIBRATION_FAILED',
    problem: `No calibration was written; campaign ${campaign} has what was measured.`,
    cure: estimate?.error ?? 'It was cut short: run "beamrig calibrate" again.',
  });
}
