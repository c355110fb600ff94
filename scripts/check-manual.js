/**
 * Runs what the manual tells a reader to type, and a short campaign of every example, in scratch folders.
 * `node scripts/check-manual.js [PATTERN]` takes only the pages and examples whose path matches.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const PAGES = ['README.md', 'docs/tutorial.md', 'docs/extending.md', 'docs/fit.md'];
const MAX_MS = 600_000;

/** CI has steps of its own for the suite and the two installs. */
const CHECKED_ELSEWHERE = /^npm (test|pack|install)\b.*$/gm;
const SERVING = /^(npx )?beamrig serve\b/gm;

/** Stands for a reader who opens the address that a command prints, and then stops it. */
const BROWSE = `browse() {
  set -m; "$@" > served.txt 2>&1 & set +m
  until url=$(grep -o 'http://[^ ]*' served.txt); do kill -0 $! || { cat served.txt; return 1; }; sleep 0.2; done
  node -e 'fetch(process.argv[1]).then(({ ok }) => process.exit(ok ? 0 : 1))' "$url"
  kill -- -$!
  wait $! || true
}`;

const read = (path) => readFileSync(join(root, path), 'utf8');

function pageScript(page) {
  const blocks = [...read(page).matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block);
  // A command that fails before && would not end the script.
  const typed = blocks.join('').replace(CHECKED_ELSEWHERE, '').replaceAll(' && ', '\n');
  return `${BROWSE}\n${typed.replace(SERVING, 'browse $&')}`;
}

/** One trial at each point. The commands in its comments run too: a calibration or one marked First before it, and the others after. */
function exampleScript(example) {
  const advised = [...read(example).matchAll(/^#.*?\s(beamrig (?:calibrate|plot|query) .*?)(?: {2}.*)?$/gm)].map(
    ([, line]) => line,
  );
  const isFirst = (line) => line.startsWith('beamrig calibrate');
  const run = `beamrig run ${example} --set trials=1 --workers 1`;
  const needed = [...read(example).matchAll(/^# First: (beamrig .*)$/gm)].map(([, line]) => line);
  return [...needed, ...advised.filter(isFirst), run, ...advised.filter((line) => !isFirst(line))].join('\n');
}

/** A clone to all appearances, which borrows this one's build. */
function furnish(folder) {
  for (const name of ['examples', 'package.json']) cpSync(join(root, name), join(folder, name), { recursive: true });
  for (const name of ['bin', 'dist']) symlinkSync(join(root, name), join(folder, name));
}

/** Gives all that the script printed, if it failed. What it leaves running is ended with it. */
async function failureOf(script, cwd, env) {
  const shell = spawn('bash', ['-exc', script], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: MAX_MS,
  });
  let printed = '';
  for (const stream of [shell.stdout, shell.stderr]) stream.on('data', (text) => (printed += text));
  const endAll = () => {
    try {
      process.kill(-shell.pid);
    } catch {
      // It left nothing.
    }
  };
  process.on('exit', endAll);
  const [status] = await once(shell, 'exit');
  process.off('exit', endAll);
  endAll();
  return status === 0 && !/^Failures, left out|No metric scores/m.test(printed) ? undefined : printed;
}

const examples = readdirSync(join(root, 'examples'), { recursive: true })
  .map((name) => join('examples', name))
  .filter((path) => path.endsWith('.yaml') && /^procedure:/m.test(read(path)));
const paths = [...PAGES, ...examples.sort()].filter((path) => new RegExp(process.argv[2] ?? '').test(path));

const scratch = mkdtempSync(join(tmpdir(), 'beamrig-manual-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
symlinkSync(join(root, 'bin', 'beamrig.js'), join(scratch, 'beamrig'));
// The examples call it by this name, and the first on the PATH may lack NumPy.
if (existsSync('/usr/bin/python3')) symlinkSync('/usr/bin/python3', join(scratch, 'python3'));
const env = {
  ...process.env,
  PATH: scratch + delimiter + process.env.PATH,
  npm_config_cache: join(scratch, 'npm'),
  npm_config_offline: 'true',
  npm_config_ignore_scripts: 'true', // or `npm start` would install and build again
};

for (const [index, path] of paths.entries()) {
  const folder = join(scratch, String(index));
  furnish(folder);
  const startMs = performance.now();
  const failure = await failureOf(PAGES.includes(path) ? pageScript(path) : exampleScript(path), folder, env);
  console.log(`${failure ? 'FAILED' : 'ok    '}  ${path} (${((performance.now() - startMs) / 1000).toFixed(1)} s)`);
  if (failure) {
    console.log(failure.split('\n').slice(-40).join('\n'));
    process.exitCode = 1;
  }
}
