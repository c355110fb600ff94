import { InputError, type Warn } from '../../../core/errors.js';
import type { Plan } from '../planning/plan.js';
import type { Devices } from '../../open-rig/devices.js';

/** The checks that need the devices' own word. They set nothing, and leave them at the first point. */
export async function preflight({ points, experiment }: Plan, devices: Devices, warn: Warn): Promise<void> {
  const distinct = new Map(
    points.map(({ rig }) => [JSON.stringify(Object.values(rig.devices).map(({ specs }) => specs)), rig]),
  );
  for (const rig of [...[...distinct.values()].slice(1), points[0].rig]) await devices.adopt(rig);

  const { source, scene } = devices;
  if (source !== 'twin' && experiment.keep === 'metrics') {
    const problem = 'keep is "metrics", which would throw away captures from real hardware.';
    throw new InputError({ code: 'BAD_SETTING', problem, cure: 'Set keep to all.' });
  }
  const receivers = Object.entries(points[0].rig.devices).filter(([, { specs }]) => specs.receiver);
  const genie = points[0].estimators.find(({ oracles }) => oracles.length > 0);
  if (genie && !(scene && receivers.every(([name]) => devices.isSimulated(name)))) {
    const problem = `The estimator "${genie.label}" needs the true ${genie.oracles.join(' and ')}, which only the twin's scene knows.`;
    throw new InputError({ code: 'NO_ORACLE', problem, cure: 'Leave it out on this rig.' });
  }

  if (scene) return;
  if (source !== 'hardware') {
    warn(
      'NO_SCENE',
      'A device is a twin, but the rig has no scene.link to it: runs are neither seeded nor scored against truth.',
    );
  }
  const idle = Object.keys(points[0].params).filter((key) => /^(scene|devices\.[^.]+\.twin)\./.test(key));
  if (idle.length > 0)
    warn(
      'SWEEP_HAS_NO_EFFECT',
      `Sweeping ${idle.join(' and ')} changes nothing on this rig: those points are repeats.`,
    );
}
