/** A plugin is plain JavaScript, which no compiler has checked. These turn its usual slips into messages. */
import { basename } from 'node:path';
import { isRecord } from '../../core/json.js';
import type { Estimator } from '../../estimators/estimator.js';

const REQUIRED: Readonly<Record<string, readonly string[]>> = {
  estimators: ['inputs', 'settings', 'estimate'],
  procedures: ['settings', 'defaults', 'prepare', 'provides', 'measure', 'assemble'],
  metrics: ['title', 'statistic', 'axis', 'needs'],
  scenes: ['settings'],
  drivers: ['settings', 'specs', 'connect'],
  emulators: ['usualLink', 'endpoint'],
  policies: ['settings', 'track'],
};

/** The first member that a part of this kind lacks. `settings` counts only as a zod object. */
export function missingMember(kind: string, part: unknown): string | undefined {
  const members = Object(part) as Record<string, unknown>;
  return REQUIRED[kind].find((name) => (name === 'settings' ? !('shape' in Object(members[name])) : !members[name]));
}

/** An estimator's failure is logged as its message alone, so that of a bug gets the plugin's line. */
export function tracing(estimator: Estimator, path: string): Estimator {
  return {
    ...estimator,
    estimate(...given) {
      try {
        const result = estimator.estimate(...given);
        if (isRecord(result) && !(result instanceof Promise)) return result;
      } catch (error) {
        if (!(error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError))
          throw error;
        const line = error.stack?.split(`/${basename(path)}:`).at(1);
        throw line === undefined ? error : new Error(`${error.message} (${path}:${parseInt(line)})`, { cause: error });
      }
      throw new Error('It must return an object of named results, such as { channel }, and cannot be async.');
    },
  };
}
