/** Plays the paths that a ray tracer found. The tracer gives each link's two ends, and the twin adds the arrays. */
import { suggestName } from '../../core/names.js';
import { dbToAmplitude, dbToPower, phasor } from '../../core/portable-math.js';
import { badSetting } from '../../core/validation.js';
import { antennaNames } from './checks.js';
import { defineScene, isSurface, type SceneNode } from './scene.js';
import { loadLinks, type LoadedLink } from './traced-links.js';
import { tracedSettings } from './traced-settings.js';
import { leadAtCentre, seenBy } from './z-up.js';

export const traced = defineScene({
  settings: tracedSettings,
  check({ links }, devices) {
    const names = antennaNames(devices);
    links.forEach(({ between }, index) => {
      const key = ['scene', 'links', index, 'between'];
      const stray = between.find((name) => !names.includes(name));
      if (stray !== undefined)
        throw badSetting(key, `names "${stray}", which is no antenna.`, suggestName(stray, names));
      if (between[0] === between[1]) throw badSetting(key, 'names one device twice.', "Name the link's two ends.");
      if (links.findIndex((link) => joins(link, ...between)) === index) return;
      throw badSetting(key, 'names two devices that have a link already.', 'Keep one: it serves both directions.');
    });
    for (const [name, { specs }] of Object.entries(devices)) {
      if (!specs.surface || links.filter(({ between }) => between.includes(name)).length >= 2) continue;
      const cure = `Give both, each such as { between: [DEVICE, ${name}], link: [0, 1] }.`;
      throw badSetting(['scene', 'links'], `lacks the links to and from the surface "${name}".`, cure);
    }
  },
  load: loadLinks,
  draw: (scene, random, { carrierHz, sampleRateHz }, { links, stepS }) => ({
    noisePower: dbToPower(scene.noiseDbm),
    // The product may miss a whole number of samples by its last bit.
    blockSamples: stepS === undefined ? Infinity : Number((stepS * sampleRateHz).toPrecision(14)),
    rollOff: scene.rollOff,
    hasPathLoss: true,
    paths(from, to, block) {
      const link = linkBetween(links, from, to);
      if (!link) return [];
      const step = Math.min(block, link.steps.length - 1);
      const isBackwards = link.between?.[0] === to.name;
      const [sender, hearer] = isBackwards ? [to, from] : [from, to];
      const [leadAtSender, leadAtHearer] = [leadAtCentre(sender, carrierHz), leadAtCentre(hearer, carrierHz)];
      const phases = random.fork(links.indexOf(link), step);
      return link.steps[step].map(({ gainDb, phaseDeg = phases.uniform(0, 360), delayS, dopplerHz, ...ends }) => {
        const departure = seenBy(sender, ends.departure.thetaDeg, ends.departure.phiDeg);
        const arrival = seenBy(hearer, ends.arrival.thetaDeg, ends.arrival.phiDeg);
        // The file's phase holds between the arrays' centres, at the start of its step.
        const turns =
          phaseDeg / 360 - leadAtSender(departure) - leadAtHearer(arrival) - dopplerHz * step * (stepS ?? 0);
        const path = { gain: phasor(turns, dbToAmplitude(gainDb)), delayS, dopplerHz };
        return isBackwards ? { ...path, departure: arrival, arrival: departure } : { ...path, departure, arrival };
      });
    },
  }),
});

function joins({ between }: Pick<LoadedLink, 'between'>, one: string, other: string): boolean {
  return between !== undefined && between.includes(one) && between.includes(other);
}

function linkBetween(links: readonly LoadedLink[], from: SceneNode, to: SceneNode): LoadedLink | undefined {
  const own = links.find((link) => joins(link, from.name, to.name));
  return own ?? (isSurface(from) || isSurface(to) ? undefined : links.find(({ between }) => !between));
}
