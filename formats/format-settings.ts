import { z } from 'zod';

/** A type of sample, as SigMF names it. */
export const IQ_TYPE = /^[cr](f32|f64|[iu](8|16|32))(_le|_be)?$/;

/** What some files cannot say of themselves. */
export const formatSettings = z.object({
  rawType: z
    .string()
    .regex(IQ_TYPE, 'Name it as SigMF does, such as cf32_le, ci16_le, cu8 or ri16_be.')
    .optional()
    .describe('Reads the file as bare samples of this SigMF type, such as ci16_le'),
  rawChannels: z
    .int()
    .positive()
    .optional()
    .describe('How many channels are interleaved in bare samples; by default 1'),
  leadIn: z.boolean().optional().describe("true keeps the samples before a SigMF recording's first capture"),
  separator: z
    .enum(['tab', 'semicolon', 'bar', 'comma', 'space'])
    .optional()
    .describe("Between a table's fields; by default found from the table"),
  decimal: z.enum(['point', 'comma']).optional().describe("A table's decimal mark; by default found from its numbers"),
  header: z
    .boolean()
    .optional()
    .describe("Whether a table's first full row holds names; by default, whether it holds text"),
  dataLine: z
    .int()
    .positive()
    .optional()
    .describe("The line, counted from 1, at which a table's data starts; by default found from the table"),
});

export interface FormatSettings {
  readonly rawType?: string;
  readonly rawChannels?: number;
  readonly leadIn?: boolean;
  readonly separator?: 'tab' | 'semicolon' | 'bar' | 'comma' | 'space';
  readonly decimal?: 'point' | 'comma';
  readonly header?: boolean;
  readonly dataLine?: number;
}
