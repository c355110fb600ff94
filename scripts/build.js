import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { buildKernels } from './kernels.js';

const PAGE = 'dashboard/page';

function compile(project) {
  const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', project], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** The compiler rewrites its record only when a source has changed, so that stands for all of them. */
function isStale(output, otherSources) {
  return Math.max(...['dist/.tsbuildinfo', 'package.json', ...otherSources].map(changedAt)) >= changedAt(output);
}

async function bundlePage() {
  const { build } = await import('esbuild');
  await build({
    entryPoints: ['main.tsx', 'style.css', 'index.html', 'icon.svg'].map((name) => `${PAGE}/${name}`),
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: `dist/${PAGE}`,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
  });
}

await buildKernels();
compile('.');
if (isStale('dist/bundle/LICENSES.txt', ['scripts/bundle.js'])) await (await import('./bundle.js')).bundle();
if (isStale('dist/schemas/experiment.json', []))
  execFileSync(process.execPath, ['bin/beamrig.js', 'schemas', 'dist/schemas']);
const pageSources = readdirSync(PAGE).map((name) => `${PAGE}/${name}`);
if (isStale(`dist/${PAGE}/main.js`, pageSources)) {
  compile(PAGE);
  await bundlePage();
}
