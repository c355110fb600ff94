// Joins the modules into dist/bundle/, which is what runs and what ships: Node spends most of a short command on
// finding and loading files. The command, the library and the threads share chunks, so a plugin that imports `beamrig`
// gets the very classes that the command uses. Each lazy import stays lazy.
import { build } from 'esbuild';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';

const FOLDER = 'dist/bundle';

/** Plain JavaScript that is slow to load as it comes. They stay dependencies, for their types and for `npm audit`. */
const BUNDLED = /^(commander|csv-parse|d3-.*|ml-matrix|yaml|zod)$/;

/** An ES module has no `require`, with which the bundled CommonJS packages ask for Node's own modules. */
const requireOfBuiltins = {
  name: 'require-of-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z]/ }, ({ path, kind }) =>
      kind === 'require-call' && isBuiltin(path) ? { path, namespace: 'builtin' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

function licencesOf(inputs) {
  const packages = new Set(inputs.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  return [...packages].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    const text = licence ? readFileSync(`${folder}/${licence}`, 'utf8') : licenceInReadme(folder);
    return `${name} ${version}\n\n${text.trim()}\n`;
  });
}

function licenceInReadme(folder) {
  return readFileSync(`${folder}/README.md`, 'utf8').split(/^#+ licen[cs]e\s*$/im)[1];
}

/** Every file that package.json names in the bundle is an entry, made from the source of the same path. */
export async function bundle() {
  const { exports, imports, dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = [exports['.'].default, ...Object.values(imports)].filter((path) => path.startsWith?.(`./${FOLDER}/`));
  rmSync(FOLDER, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: entries.map((path) => path.replace(`${FOLDER}/`, '').replace(/js$/, 'ts')),
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !BUNDLED.test(name)),
    plugins: [requireOfBuiltins],
    outdir: FOLDER,
    outbase: '.',
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    sourcemap: true,
    sourcesContent: false,
    metafile: true,
  });
  writeFileSync(`${FOLDER}/LICENSES.txt`, licencesOf(Object.keys(metafile.inputs)).join('\n---\n\n'));
}
