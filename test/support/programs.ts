import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

/** The full path of a system program, or undefined. Debian keeps daemons in sbin, which users' PATH lacks. */
export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin', '/usr/local/sbin'];
  return folders.map((folder) => join(folder, name)).find(isExecutable);
}

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A suite that needs system programs. Where one is missing, the suite is skipped aloud, and fails in CI. */
export function describeWith(programs, title, suite) {
  return describeUnless(
    programs.filter((name) => !findProgram(name)),
    title,
    suite,
  );
}

/** The same for Debian packages, each with a file that shows it to be there. */
export function describeWithPackages(files, title, suite) {
  return describeUnless(
    Object.keys(files).filter((name) => !existsSync(files[name])),
    title,
    suite,
  );
}

function describeUnless(missing, title, suite) {
  if (missing.length === 0) return describe(title, suite);
  const reason = `"${title}" needs ${missing.join(' and ')}: sudo apt-get install ${missing.join(' ')}`;
  if (process.env.CI) {
    return it(title, () => {
      throw new Error(reason);
    });
  }
  process.stderr.write(`Skipped: ${reason}\n`);
  return it.skip(reason, () => {});
}
