import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import tsconfig from './tsconfig.json' with { type: 'json' };

const ROOT = import.meta.dirname;
const BUILT = join(ROOT, 'dist').replaceAll('\\', '/');

/** Vite's loader makes each use of an import a call, and loads slowly. Node's own, on the built modules, halves the time. */
const builtModules = {
  name: 'built-modules',
  enforce: 'pre',
  resolveId(id, importer) {
    if (!id.startsWith('.') || !importer) return undefined;
    const path = relative(ROOT, resolve(dirname(importer), id)).replaceAll('\\', '/');
    return tsconfig.include.includes(path.split('/')[0].replace(/js$/, 'ts')) ? `${BUILT}/${path}` : undefined;
  },
};

/** These mostly wait for other programs. Left to the end, they would do so with the cores idle. */
const WAITING = /\/test\/(parallel\/|reliability\/|dashboard\/browser|(links|instruments)\/campaigns)/;

class WaitingFirst extends BaseSequencer {
  async sort(files) {
    const waits = ({ moduleId }) => Number(WAITING.test(moduleId));
    return (await super.sort(files)).sort((a, b) => waits(b) - waits(a));
  }
}

// Node reads these certificates at every start, and the tests start it hundreds of times and never leave loopback.
delete process.env.NODE_EXTRA_CA_CERTS;

export default defineConfig({
  plugins: [builtModules],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.ts',
    setupFiles: ['test/support/seed.ts'],
    server: { deps: { external: [/\/dist\//] } },
    // One more than the cores, since there is nearly always a test that waits.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: WaitingFirst },
    // A process for each file would load and compile the product a hundred times. Its modules hold only caches.
    isolate: false,
    restoreMocks: true,
    unstubEnvs: true,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
