import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { projectPath, scratchFolder } from '../support/cli.js';

it('detaches no buffer in a campaign, after which V8 would slow every loop over a typed array', () => {
  const traced = (...args) =>
    execFileSync(process.execPath, ['--trace-protector-invalidation', ...args], {
      cwd: scratchFolder(),
      stdio: 'pipe',
    });
  const DETACHED = 'ArrayBufferDetaching';
  const detach = 'const buffer = new ArrayBuffer(8); structuredClone(buffer, { transfer: [buffer] })';
  expect(String(traced('--eval', detach))).toContain(DETACHED);

  const run = ['run', projectPath('examples/first-sweep.yaml'), '--set', 'trials=1', '--json'];
  expect(String(traced(projectPath('bin/beamrig.js'), ...run))).not.toContain(DETACHED);
});
