import { execFileSync } from 'node:child_process';

/** The tests run what is built, so it must never be older than the source. */
export function setup({ config }) {
  execFileSync(process.execPath, ['scripts/build.js'], { cwd: config.root, stdio: 'inherit' });
}
