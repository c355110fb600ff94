import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { buildKernels } from './kernels.js';

const PAGE = 'dashboard/page';
const BUILT_FROM = 'dist/.last-edit';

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

async function buildAll() {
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
}

/** A folder's own time tells of a file that was removed from it. */
function lastEdit() {
  const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  const within = (path) =>
    extname(path) ? [] : readdirSync(path, { recursive: true }).map((name) => `${path}/${name}`);
  const sources = [...include, 'scripts', 'package.json', 'tsconfig.json'].flatMap((path) => [path, ...within(path)]);
  return String(Math.max(...sources.map(changedAt)));
}

// Even with nothing to do, the compiler takes seconds to find that out.
const edit = lastEdit();
if (!existsSync(BUILT_FROM) || readFileSync(BUILT_FROM, 'utf8') !== edit) {
  await buildAll();
  writeFileSync(BUILT_FROM, edit);
}
