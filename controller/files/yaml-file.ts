import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { codeOf, InputError, messageOf, type KeyPath } from '../../core/errors.js';
import { isRecord } from '../../core/validation.js';

const YAML_CURES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  DUPLICATE_KEY: 'Keep one of the two.',
  MULTIPLE_DOCS: 'Remove the second "---" and what follows it.',
};

const refusal = (code: string, problem: string, cure: string): InputError => new InputError({ code, problem, cure });

/** A rig or experiment file that remembers which line each key came from. */
export class YamlFile {
  private constructor(
    readonly path: string,
    readonly value: Readonly<Record<string, unknown>>,
    private readonly document: Document,
    private readonly lines: LineCounter,
  ) {}

  /** @param kind what the file is to its reader, for errors: `rig` or `experiment` */
  static async read(path: string, kind: string): Promise<YamlFile> {
    const bytes = await readFile(path).catch((error: unknown) => {
      const reason =
        { ENOENT: 'does not exist', EISDIR: 'is a folder' }[codeOf(error) ?? ''] ?? `cannot be read (${codeOf(error)})`;
      throw refusal(
        'FILE_UNREADABLE',
        `The ${kind} file ${path} ${reason}.`,
        'Check the path, or run "beamrig init" for files to start from.',
      );
    });
    return YamlFile.parse(decodeText(bytes), path, kind);
  }

  /** As `read`, for a file whose text is at hand. */
  static parse(text: string, path: string, kind: string): YamlFile {
    const lines = new LineCounter();
    const document = parseDocument(text, { lineCounter: lines, prettyErrors: false, merge: true });
    const [fault] = document.errors;
    if (fault) {
      const cure =
        YAML_CURES[fault.code] ?? 'Check the indentation, colons, brackets and quotes there and on the line before.';
      throw refusal(
        'BAD_YAML',
        `${path}:${lines.linePos(fault.pos[0]).line}: this is not valid YAML: ${fault.message}.`,
        cure,
      );
    }
    let value: unknown;
    try {
      value = document.toJS();
      JSON.stringify(value); // throws if an alias stands inside its own anchor
    } catch (error) {
      throw refusal(
        'BAD_YAML',
        `${path}: its aliases cannot be resolved: ${messageOf(error).split('\n')[0]}.`,
        'Write the values out.',
      );
    }
    if (!isRecord(value))
      throw refusal(
        'BAD_YAML',
        `${path} holds no ${kind}.`,
        'It must be lines of "key: value". "beamrig init" writes an example.',
      );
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

/** Windows tools save UTF-16, old Macs end lines with CR, and text pasted from a paper has its own minus and space. */
function decodeText(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  return new TextDecoder(encoding)
    .decode(bytes)
    .replace(/\r\n?/g, '\n')
    .replace(/\u00a0/g, ' ')
    .replace(/\u2212(?=[\d.])/g, '-');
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
