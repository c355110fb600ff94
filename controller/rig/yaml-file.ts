import { createReadStream } from 'node:fs';
import { dirname, resolve } from 'node:path';
import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type Document,
  type ScalarTag,
} from 'yaml';
import { codeOf, InputError, messageOf, type KeyPath } from '../../core/errors.js';
import { isRecord } from '../../core/validation.js';
import { formatBytes, MAX_YAML_BYTES } from '../../formats/limits.js';
import { parsePlainNumber } from '../../formats/number-text.js';
import { decodeText } from '../../formats/text.js';
import { checkExpansion, checkNesting, type Refuse } from './yaml-limits.js';

/** A number that is pasted from a paper, with the typeset minus sign. */
const TYPESET_NUMBER: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  test: /^(?=.*−)[−+-]?(\d+(\.\d*)?|\.\d+)(e[−+-]?\d+)?$/i,
  resolve: parsePlainNumber,
};

const CHECK_SYNTAX = 'Check the indentation, colons, brackets and quotes there and on the line before.';
const YAML_CURES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  MULTIPLE_DOCS: 'Remove the second "---" and what follows it.',
};

type FileKind = 'rig' | 'experiment' | 'calibration' | 'pattern';

/** Only an experiment has a procedure, and only a rig a carrier. */
function requireKind(value: Readonly<Record<string, unknown>>, path: string, kind: FileKind): void {
  if (kind === 'rig' && 'procedure' in value && !('carrierHz' in value))
    throw refusal('WRONG_FILE', `${path} is an experiment, not a rig.`, 'Give the file that it names under "rig".');
  if (kind === 'experiment' && 'carrierHz' in value && !('procedure' in value))
    throw refusal('WRONG_FILE', `${path} is a rig, not an experiment.`, `Give an experiment, with --rig ${path}.`);
}

const refusal = (code: string, problem: string, cure: string): InputError => new InputError({ code, problem, cure });

/**
 * By a stream, because a pipe or a device does not say how long it is. Not by `stream/consumers`, whose Blob detaches a
 * buffer, after which V8 runs every loop over a typed array more slowly.
 */
async function readStart(path: string): Promise<Buffer> {
  return Buffer.concat(await createReadStream(path, { end: MAX_YAML_BYTES }).toArray());
}

/** A rig or experiment file that remembers which line each key came from. */
export class YamlFile {
  private constructor(
    readonly path: string,
    readonly value: Readonly<Record<string, unknown>>,
    private readonly document: Document,
    private readonly lines: LineCounter,
  ) {}

  static async read(path: string, kind: FileKind): Promise<YamlFile> {
    const unreadable = (reason: string): InputError =>
      refusal(
        'FILE_UNREADABLE',
        `The ${kind} file ${path} ${reason}.`,
        `Check the path, or run "beamrig init${/^examples[/\\]/.test(path) ? ' --examples' : ''}" for files to start from.`,
      );
    const bytes = await readStart(path).catch((error: unknown) => {
      const code = codeOf(error) ?? '';
      throw unreadable({ ENOENT: 'does not exist', EISDIR: 'is a folder' }[code] ?? `cannot be read (${code})`);
    });
    if (bytes.length > MAX_YAML_BYTES) {
      const problem = `The ${kind} file ${path} is larger than the limit of ${formatBytes(MAX_YAML_BYTES)}.`;
      throw refusal('FILE_PAST_LIMIT', problem, 'Check the path. Keep large tables in files of their own.');
    }
    return YamlFile.parse(decodeText(bytes).replaceAll('\u00a0', ' '), path, kind);
  }

  /** As `read`, for a file whose text is at hand. */
  static parse(text: string, path: string, kind: FileKind): YamlFile {
    const refuse: Refuse = (offset, problem, cure) => {
      throw refusal('BAD_YAML', `${path}:${text.slice(0, offset).split('\n').length}: ${problem}`, cure);
    };
    checkNesting(text, refuse);
    const lines = new LineCounter();
    const options = {
      lineCounter: lines,
      prettyErrors: false,
      customTags: [TYPESET_NUMBER],
      merge: true,
      uniqueKeys: false,
      logLevel: 'error',
    } satisfies Parameters<typeof parseDocument>[1];
    const document = parseDocument(text, options);
    const [fault] = document.errors;
    if (fault)
      refuse(fault.pos[0], `this is not valid YAML: ${fault.message}.`, YAML_CURES[fault.code] ?? CHECK_SYNTAX);
    checkExpansion(document, refuse);
    let value: unknown;
    try {
      value = document.toJS({ maxAliasCount: -1 });
    } catch (error) {
      throw refusal('BAD_YAML', `${path} is not valid YAML: ${messageOf(error)}.`, 'Write its merged keys (<<) out.');
    }
    if (!isRecord(value))
      throw refusal(
        'BAD_YAML',
        `${path} holds no ${kind}.`,
        kind === 'pattern'
          ? 'Give each pattern a line, such as 7: { hex: "0xFF00" }, or put a list of records under a key.'
          : 'It must be lines of "key: value". "beamrig init" writes an example.',
      );
    requireKind(value, path, kind);
    return new YamlFile(path, value, document, lines);
  }

  /** A path that the file gives relative to itself. */
  resolve(relative: string): string {
    return resolve(dirname(this.path), relative);
  }

  /** `file:line` of a key, or of the nearest one above it that the file has. */
  where(path: KeyPath): string {
    return `${this.path}:${this.lines.linePos(this.find(path).offset).line}`;
  }

  has(path: KeyPath): boolean {
    return this.find(path).depth === path.length;
  }

  private find(path: KeyPath): { offset: number; depth: number } {
    let node: unknown = this.document.contents;
    let offset = offsetOf(node) ?? 0;
    for (const [depth, key] of path.entries()) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
        : undefined;
      const item = isSeq(node) ? node.items[Number(key)] : undefined;
      if (!pair && !item) return { offset, depth };
      offset = offsetOf(pair?.key ?? item) ?? offset;
      node = pair ? pair.value : item;
    }
    return { offset, depth: path.length };
  }
}

function offsetOf(node: unknown): number | undefined {
  return isNode(node) ? node.range?.[0] : undefined;
}

/** Runs `work`, and starts the message of any refused setting with the place where that setting was written. */
export async function locating<Result>(
  where: (path: KeyPath) => string,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError) || !error.path) throw error;
    throw new InputError({
      code: error.code,
      problem: `${where(error.path)}: ${error.problem}`,
      cure: error.cure,
      cause: error,
    });
  }
}
