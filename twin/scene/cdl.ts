/** The clustered delay lines of 3GPP TR 38.901, section 7.7.1, for one polarisation. */
import { z } from 'zod';
import { suggestName } from '../../core/names.js';
import { dbToPower, phasor } from '../../core/portable-math.js';
import { rankDescending } from '../../core/sequences.js';
import type { Random } from '../../core/signal/random.js';
import { badSetting } from '../../core/validation.js';
import { CDL_TABLES, RAY_OFFSETS, type CdlTable } from './cdl-tables.js';
import { antennaNames } from './checks.js';
import { defineScene, snrSetting } from './scene.js';
import { seenBy } from './z-up.js';

const OFFSETS = RAY_OFFSETS.flatMap((offset) => [offset, -offset]);

const settings = z.strictObject({
  model: z
    .preprocess(
      (name) => (typeof name === 'string' ? name.toUpperCase().replace(/^CDL-?/, '') : name),
      z.enum(['A', 'B', 'C', 'D', 'E']),
    )
    .describe('A, B and C have no line of sight; D and E have one'),
  delaySpreadS: z.number().min(0).max(1e-4).default(100e-9).describe("RMS; it scales the table's delays"),
  snrDb: snrSetting.default(20).describe('Mean, at one element, of all rays together from a 0 dBm transmitter'),
  baseStation: z
    .string()
    .optional()
    .describe(
      "The device that gets the table's angles of departure; by default the larger array, or else the receiver",
    ),
  blockSamples: z.int().positive().optional().describe('The phases are drawn again this often; by default once a run'),
  rollOff: z.number().min(0).max(1).default(0.3).describe('Of the raised-cosine pulse, which shapes delayed paths'),
});

interface Ray {
  readonly delay: number;
  /** Its share of the whole. */
  readonly power: number;
  /** In the order of the table's. */
  readonly anglesDeg: readonly number[];
}

export const cdl = defineScene({
  settings,
  check({ baseStation }, devices) {
    const names = antennaNames(devices);
    if (baseStation === undefined || names.includes(baseStation)) return;
    throw badSetting(['scene', 'baseStation'], `is "${baseStation}".`, suggestName(baseStation, names));
  },
  draw: (scene, random) => ({
    noisePower: dbToPower(-scene.snrDb),
    blockSamples: scene.blockSamples ?? Infinity,
    rollOff: scene.rollOff,
    arrivesAtLargerArray: true,
    paths(from, to, block) {
      const link = random.fork(from.name, to.name);
      const phases = link.fork('phases', block);
      const isDownlink = from.name === scene.baseStation;
      const [base, user] = isDownlink ? [from, to] : [to, from];
      return drawRays(CDL_TABLES[scene.model], link).map(({ delay, power, anglesDeg: [aod, aoa, zod, zoa] }) => {
        const [atBase, atUser] = [seenBy(base, zod, aod), seenBy(user, zoa, aoa)];
        return {
          gain: phasor(phases.uniform(), Math.sqrt(power)),
          delayS: delay * scene.delaySpreadS,
          dopplerHz: 0,
          departure: isDownlink ? atBase : atUser,
          arrival: isDownlink ? atUser : atBase,
        };
      });
    },
    statistics: () => ({ power: 1 }),
  }),
});

/** The line of sight comes first. Within a cluster, the four lists of offsets are paired at random. */
function drawRays({ lineOfSight, clusters, spreadsDeg }: CdlTable, random: Random): Ray[] {
  const direct = lineOfSight ? [lineOfSight] : [];
  const total = [...direct, ...clusters].reduce((sum, [, powerDb]) => sum + dbToPower(powerDb), 0);
  return [
    ...direct.map(([delay, powerDb, ...anglesDeg]) => ({ delay, power: dbToPower(powerDb) / total, anglesDeg })),
    ...clusters.flatMap(([delay, powerDb, ...centresDeg]) => {
      const orders = centresDeg.map(() => rankDescending(OFFSETS.map(() => random.uniform())));
      return OFFSETS.map((_, ray) => ({
        delay,
        power: dbToPower(powerDb) / total / OFFSETS.length,
        anglesDeg: centresDeg.map((centreDeg, angle) => centreDeg + spreadsDeg[angle] * OFFSETS[orders[angle][ray]]),
      }));
    }),
  ];
}
