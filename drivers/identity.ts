import { z } from 'zod';

/** What a rig may demand of a device, besides the sizes of its roles. */
export const identitySchema = z.strictObject({
  model: z.coerce.string().optional().describe('As "beamrig check" prints it'),
  serial: z.coerce.string().optional().describe('Likewise. Quote one that starts with 0'),
});

export interface ExpectedIdentity {
  readonly model?: string;
  readonly serial?: string;
}

export function nameIdentity({ model, serial }: ExpectedIdentity): string {
  const parts = [model !== undefined && `model "${model}"`, serial !== undefined && `serial number "${serial}"`];
  return parts.filter(Boolean).join(', ');
}
