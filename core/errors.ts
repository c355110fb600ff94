/** Where a value sits in a settings object, such as `['devices', 'array', 'chains']`. */
export type KeyPath = readonly (string | number)[];

export interface ErrorDetails {
  /** Stable and in capitals, such as `DEVICE_NO_REPLY`. Code branches on this, never on the text. */
  readonly code: string;
  /** What happened, in the user's own names and numbers. */
  readonly problem: string;
  /** What to do next. */
  readonly cure: string;
  /** The setting at fault, so that whoever read it from a file can add the line. */
  readonly path?: KeyPath;
  readonly cause?: unknown;
}

/** Something failed while working. The command exits with 1. */
export class BeamrigError extends Error implements ErrorDetails {
  override readonly name: string = 'BeamrigError';
  readonly code: string;
  readonly problem: string;
  readonly cure: string;
  readonly path?: KeyPath;

  constructor({ code, problem, cure, path, cause }: ErrorDetails) {
    super(`${problem} ${cure}`, cause === undefined ? undefined : { cause });
    this.code = code;
    this.problem = problem;
    this.cure = cure;
    this.path = path;
  }
}

/** The input was refused before any work was done. The command exits with 2. */
export class InputError extends BeamrigError {
  override readonly name = 'InputError';
}

/** Gives the refusal of a file the place of the setting that names the file. */
export async function placed<Result>(path: KeyPath, read: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof InputError ? new InputError({ ...error, path }) : error;
  }
}

/** A reason to distrust a result that was still produced. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

export type Warn = (code: string, message: string) => void;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of one of our errors, of Node's (`ENOENT`) or of SQLite's (`SQLITE_BUSY`). */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}
