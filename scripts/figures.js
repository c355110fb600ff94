/**
 * Makes the figures of docs/papers. examples/papers/PAPER/figures.json says how each is drawn:
 * `{ NAME: { experiment, ...the options of beamrig plot } }`, where the experiment is NAME.yaml unless another is named.
 */
import { Command } from 'commander';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { printWarning } from '../dist/cli/output.js';
import { setOption } from '../dist/cli/set-option.js';
import { formatSummary } from '../dist/cli/summary.js';
import { runCampaign } from '../dist/controller/campaigns/campaign.js';
import { suggestName } from '../dist/core/names.js';
import { chartOf } from '../dist/dashboard/charts/plot.js';
import { renderFigure } from '../dist/dashboard/figure-files.js';

const listOf = (paper) => `examples/papers/${paper}/figures.json`;

function figuresOf(paper) {
  const figures = JSON.parse(readFileSync(listOf(paper), 'utf8'));
  return Object.entries(figures).map(([name, { experiment = `${name}.yaml`, ...chart }]) => ({
    paper,
    name,
    chart,
    experiment: `examples/papers/${paper}/${experiment}`,
    db: `.figures/${paper}-${basename(experiment, '.yaml')}.db`,
  }));
}

/** A name picks a figure, or all the figures of an experiment. */
function chooseFigures(paper, names) {
  const papers = readdirSync('examples/papers').filter((name) => existsSync(listOf(name)));
  if (paper === undefined) return papers.flatMap(figuresOf);
  requireKnown('paper', [paper], papers);
  const figures = figuresOf(paper);
  const namesOf = ({ name, experiment }) => [name, basename(experiment, '.yaml')];
  requireKnown('figure', names, [...new Set(figures.flatMap(namesOf))]);
  return figures.filter((figure) => names.length === 0 || namesOf(figure).some((name) => names.includes(name)));
}

function requireKnown(what, names, known) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) program.error(`There is no ${what} "${unknown}". ${suggestName(unknown, known)}`);
}

async function run({ experiment, db }, set) {
  mkdirSync('.figures', { recursive: true });
  const before = process.cpuUsage();
  const summary = await runCampaign(experiment, { db, set, onWarning: printWarning });
  const { user, system } = process.cpuUsage(before);
  console.log(`${formatSummary(summary)}\n\n${experiment} took ${Math.round((user + system) / 1e6)} CPU s: ${db}`);
}

async function draw({ paper, name, chart, db }) {
  const { width, ...options } = chart;
  const svg = await renderFigure(await chartOf(['latest'], { db, ...options }), 'svg', width);
  const folder = `docs/papers/figures/${paper}`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/${name}.svg`, svg);
  console.log(`Wrote ${folder}/${name}.svg`);
}

async function makeFigures(paper, names, { redraw, set }) {
  const logs = new Set();
  for (const figure of chooseFigures(paper, names)) {
    if (!redraw && !logs.has(figure.db)) await run(figure, set);
    logs.add(figure.db);
    await draw(figure);
  }
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const program = new Command('npm run figures --')
  .argument('[paper]', 'a folder of examples/papers; by default all')
  .argument('[names...]', 'figures or experiments of that paper; by default all')
  .option('--redraw', 'draw from the logs kept in .figures, and run nothing')
  .addOption(setOption('any key of the experiments, such as trials=20'))
  .action(makeFigures);
await program.parseAsync();
