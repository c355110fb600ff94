/** A rig's users are grouped into cells by their names: `east-3` is a user of the cell `east`. */
import { z } from 'zod';

export const homeCellSetting = z
  .string()
  .default('home')
  .describe('The cell that the receiver serves. A transmitter named CELL-USER belongs to CELL');

export function cellOf(device: string): string {
  return device.split('-')[0];
}
