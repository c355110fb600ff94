// Compiles core/kernels to WebAssembly, with the declarations that the TypeScript around it is checked against.
import { mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';

const SOURCE = 'core/kernels';
const OUTPUT = 'dist/kernels';
const FLAGS = [
  ['--outFile', `${OUTPUT}.wasm`, '--bindings', 'esm'],
  ['--enable', 'simd', '--optimizeLevel', '3'],
  ['--runtime', 'stub', '--noAssert', '--use', 'abort='], // no collector, and no imports
  // 128 MB, of which only what is touched costs anything. Growing it would detach its buffer, and V8 runs every loop over
  // a typed array at half the speed once any buffer has been detached.
  ['--initialMemory', '2048'],
  ['--debug'], // keeps the functions' names for profiles, and costs no speed
  ['--disableWarning', '112'], // of registers passed to JavaScript, but these pass only between the kernels' files
].flat();

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildKernels() {
  const names = readdirSync(SOURCE, { recursive: true });
  const sources = ['scripts/kernels.js', ...names.map((name) => `${SOURCE}/${name}`)];
  if (Math.max(...sources.map(changedAt)) < changedAt(`${OUTPUT}.wasm`)) return;
  const { main } = await import('assemblyscript/asc');
  mkdirSync('dist', { recursive: true });
  const { error } = await main([`${SOURCE}/index.ts`, ...FLAGS], {
    stderr: process.stderr,
    writeFile(name, contents) {
      if (!name.endsWith('.js')) writeFileSync(name, contents);
    },
  });
  if (error) process.exit(1);
}
