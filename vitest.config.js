import { availableParallelism } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';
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

export default defineConfig({
  plugins: [builtModules],
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.ts',
    setupFiles: ['test/support/seed.ts'],
    server: { deps: { external: [/\/dist\//] } },
    // By default a core is left free, and so half of a small machine.
    maxWorkers: availableParallelism(),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
