import { existsSync } from 'node:fs';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { YamlFile } from './yaml-file.js';

/** A rig's file, and the way to the files that it names. */
export interface RigFiles {
  readonly rig: YamlFile;
  readonly data: DataFiles;
}

/** Reads the codebooks, tables and calibrations that a plan names, and remembers their bytes. */
export class DataFiles {
  readonly used: Record<string, string> = {};

  /** @param logged in base64, by path: stands in for the files that no longer exist */
  constructor(private readonly logged: Readonly<Record<string, string>> = {}) {}

  async read<Contents>(path: string, reader: (path: string) => Promise<Contents>): Promise<Contents> {
    if (path in this.logged && !existsSync(path)) {
      this.used[path] = this.logged[path];
      return this.readLogged(path, reader);
    }
    const contents = await reader(path);
    this.used[path] ??= await readFile(path, 'base64');
    return contents;
  }

  /** The names in a folder. Where the log has files from it, only those count. */
  async list(folder: string): Promise<string[]> {
    const logged = Object.keys(this.logged).filter((path) => dirname(path) === folder);
    return logged.length > 0 ? logged.map((path) => basename(path)) : readdir(folder).catch(() => []);
  }

  private async readLogged<Contents>(path: string, reader: (path: string) => Promise<Contents>): Promise<Contents> {
    const folder = await mkdtemp(join(tmpdir(), 'beamrig-'));
    try {
      const copy = join(folder, basename(path));
      await writeFile(copy, this.logged[path], 'base64');
      return await reader(copy);
    } finally {
      await rm(folder, { recursive: true });
    }
  }
}
