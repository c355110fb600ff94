import { z } from 'zod';
import type { Catalog } from '../../../core/catalog.js';
import { InputError, type KeyPath } from '../../../core/errors.js';
import { byIdentity } from '../../../core/memo.js';
import { listNames, suggestName } from '../../../core/names.js';
import { badSetting, validate } from '../../../core/validation.js';
import type { Estimator } from '../../../estimators/estimator.js';
import type { EstimatorEntry } from '../../procedures/estimator-entry.js';
import type { OracleDataset, Outline, Procedure } from '../../procedures/procedure.js';

export interface PlannedEstimator extends EstimatorEntry {
  readonly data: string;
  /** The inputs that come from the truth. */
  readonly oracles: readonly string[];
}

/** A procedure's datasets. */
interface Offer {
  readonly provided: Readonly<Record<string, readonly string[]>>;
  readonly revealed: Readonly<Record<string, OracleDataset>>;
  readonly withheld?: Readonly<Record<string, string>>;
}

const someSettingsOf = byIdentity(({ settings: { shape } }: Estimator) => ({
  strict: z.strictObject(shape).partial(),
  loose: z.object(shape).partial(),
}));

export function offerOf(procedure: Procedure, setup: object): Offer {
  return {
    provided: procedure.provides(setup),
    revealed: procedure.oracleDatasets?.(setup) ?? {},
    withheld: procedure.withholds?.(setup),
  };
}

/**
 * Checks the settings that an entry gives. Required ones may still come from the rig, so none is missed here.
 *
 * @param given the inputs that it will get, where those are known
 */
export async function checkEstimator(
  { use, settings }: EstimatorEntry,
  path: KeyPath,
  catalog: Catalog<Estimator>,
  given?: readonly string[],
): Promise<Estimator> {
  const estimator = await catalog.load(use, path);
  validate(someSettingsOf(estimator).strict, settings, path);
  if (given) requireInputs(estimator, given, path);
  return estimator;
}

function requireInputs(estimator: Estimator, given: readonly string[], path: KeyPath): void {
  const inputs = Object.entries(estimator.inputs);
  const absent = inputs.filter(([name, { oracle }]) => !oracle && !given.includes(name));
  const needed = absent.length === inputs.length ? absent[0] : absent.find(([, { optional }]) => !optional);
  if (!needed) return;
  if (given.length === 0) {
    const cure = 'Leave it out: the metrics of this procedure come straight from its readings.';
    throw badSetting(path, 'has nothing to work on, as the procedure records no input for any estimator.', cure);
  }
  const problem = `needs the input "${needed[0]}", but on this rig the procedure records only ${listNames(given)}.`;
  const cure =
    'Choose other "data" for it, or an estimator that takes those: "beamrig estimate NAME --help" lists its inputs.';
  throw badSetting(path, problem, cure);
}

/** Gives an estimator its dataset, or refuses it if the procedure does not record what it needs. */
export async function planEstimator(
  entry: EstimatorEntry,
  { provided, revealed, withheld = {} }: Offer,
  catalog: Catalog<Estimator>,
): Promise<PlannedEstimator> {
  const path = ['estimators', entry.label];
  const estimator = await checkEstimator(entry, path, catalog);
  const names = Object.keys({ ...provided, ...revealed });
  const use = catalog.spelling(entry.use);
  const known = [...names, ...Object.keys(withheld)];
  const data = entry.data ?? [entry.label, use].find((name) => known.includes(name)) ?? names[0];
  if (Object.hasOwn(withheld, data)) {
    throw badSetting(path, `needs the data "${data}", which is not recorded.`, withheld[data]);
  }
  if (!names.includes(data)) throw badSetting([...path, 'data'], `is "${data}".`, suggestName(data, names));

  const fromTruth = Object.hasOwn(revealed, data) ? revealed[data].inputs : [];
  const given = Object.hasOwn(revealed, data) ? [...provided[names[0]], ...fromTruth] : provided[data];
  requireInputs(estimator, given, path);
  const declared = Object.entries(estimator.inputs)
    .filter(([, { oracle }]) => oracle)
    .map(([name]) => name);
  return { ...entry, use, data, oracles: [...new Set([...declared, ...fromTruth])] };
}

/** Refuses an estimator that would fail in every run, for a reason that the rig and the settings already show. */
export function requireWithinLimits(
  estimator: Estimator,
  entry: EstimatorEntry,
  path: KeyPath,
  outline: Outline | undefined,
): void {
  if (!outline || !estimator.check) return;
  const settings = validate(someSettingsOf(estimator).loose, { ...outline.settings, ...entry.settings }, path);
  try {
    estimator.check(outline.lengths, settings);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    const problem = `The estimator ${entry.label} would fail in every run. ${cause.problem}`;
    throw new InputError({ code: cause.code, problem, cure: cause.cure, path: [...path, ...(cause.path ?? [])] });
  }
}
