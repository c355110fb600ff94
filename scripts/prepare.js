// Installs and builds whatever is missing, so that `npm start` and `npm test` work first thing in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const run = (command) => execSync(command, { stdio: 'inherit' });
const read = (path) => JSON.parse(readFileSync(path, 'utf8'));

const { dependencies, devDependencies } = read('package.json');
const isInstalled = ([name, version]) => {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && read(manifest).version === version;
};

// npm runs this script again once it has installed. The flags undo those that a global install passes down.
const installing = process.env.npm_lifecycle_event === 'prepare';
if (installing && !existsSync('node_modules/typescript')) {
  run('npm ci --global=false --prefix=. --include=dev --ignore-scripts');
} else if (!installing && !Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing dependencies. Where SQLite has to be compiled, this takes about two minutes.');
  run('npm ci --include=dev');
}
await import('./build.js');
if (installing) (await import('./declarations.js')).rollUpDeclarations();
