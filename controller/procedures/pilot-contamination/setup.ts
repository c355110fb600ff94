import { z } from 'zod';
import { cellOf, homeCellSetting } from '../../../core/cells.js';
import { areCoprime } from '../../../core/integers.js';
import { suggestName } from '../../../core/names.js';
import { badSetting } from '../../../core/validation.js';
import type { Bound } from '../../../drivers/roles/roles.js';
import type { Preparation } from '../procedure.js';
import { requireSingleAntenna, requireWaveforms } from '../requirements.js';
import { prepareSounder, soundingSettings, type Sounder } from '../sounding.js';

export const TAGS = { pilots: 'pilots', heldOut: 'held-out', ownPower: 'own-power' };

export const contaminationSettings = soundingSettings.extend({
  home: homeCellSetting,
  zcRoot: z.int().min(1).max(65_535).default(1).describe('Of the Zadoff-Chu sequence; coprime to pilotLength'),
  ownPowerBlocks: z
    .int()
    .min(0)
    .default(20)
    .describe("Blocks with the other cells silent, which measure each user's power"),
  heldOutPilots: z
    .int()
    .min(0)
    .max(4096)
    .default(1)
    .describe('Repeats of the pilots in the same block with the other cells silent, for scoring without ground truth'),
  ownPowerVariances: z
    .array(z.number().positive())
    .default([])
    .describe("For each V, the twin offers the dataset rough-V: each user's true power times 1 + N(0, V)"),
});

type Settings = z.output<typeof contaminationSettings>;

/** The users of a cell in the rig's order. User k sends the sequence delayed by k symbols. */
export type Cell = readonly Bound<'transmitter'>[];

export interface ContaminationSetup
  extends Sounder, Pick<Settings, 'zcRoot' | 'ownPowerBlocks' | 'heldOutPilots' | 'ownPowerVariances'> {
  readonly home: Cell;
  readonly others: readonly Cell[];
}

export async function prepareContamination(preparation: Preparation<Settings>): Promise<ContaminationSetup> {
  const {
    home: homeName,
    zcRoot,
    pilotLength,
    ownPowerBlocks,
    heldOutPilots,
    ownPowerVariances,
  } = preparation.settings;
  if (!areCoprime(zcRoot, pilotLength)) {
    const problem = `is ${zcRoot}, which shares a factor with the pilotLength ${pilotLength}, so pilots would repeat.`;
    throw badSetting(['settings', 'zcRoot'], problem, 'Use 1, or another that is coprime to it.');
  }
  const cells = groupIntoCells(preparation.roles.all('transmitter'), pilotLength);
  const home = cells.get(homeName);
  if (!home) {
    const cure = `Name its users ${homeName}-0, ${homeName}-1 and so on. ${suggestName(homeName, [...cells.keys()])}`;
    throw badSetting(['settings', 'home'], `is "${homeName}", but no transmitter of the rig is in that cell.`, cure);
  }
  const others = [...cells.values()].filter((cell) => cell !== home);
  const sounder = await prepareSounder(preparation, new Array<number>(1 + heldOutPilots).fill(1));
  return { ...sounder, zcRoot, ownPowerBlocks, heldOutPilots, ownPowerVariances, home, others };
}

function groupIntoCells(users: Cell, pilotLength: number): Map<string, Cell> {
  const cells = new Map<string, Cell>();
  for (const user of users) {
    requireSingleAntenna(user);
    requireWaveforms(user);
    const name = cellOf(user.device);
    cells.set(name, [...(cells.get(name) ?? []), user]);
  }
  for (const [name, { length }] of cells) {
    if (length <= pilotLength) continue;
    const problem = `is ${pilotLength}, too short to keep the ${length} users of the cell "${name}" apart.`;
    throw badSetting(['settings', 'pilotLength'], problem, `Set it to ${length} or more.`);
  }
  return cells;
}
