/** The papers' experiments, their figures and their pages stay in step. */
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { planCampaign } from '../controller/campaigns/planning/plan.js';
import { projectPath } from './support/cli.js';

const read = (path) => readFileSync(projectPath(path), 'utf8');
const list = (path) => readdirSync(projectPath(path)).sort();

describe.each(list('examples/papers'))('%s', (paper) => {
  const folder = `examples/papers/${paper}`;
  const figures = Object.entries(JSON.parse(read(`${folder}/figures.json`)));
  const experimentOf = ([name, { experiment = `${name}.yaml` }]) => experiment;
  const experiments = list(folder).filter((file) => file.endsWith('.yaml'));

  it('has a figure for each experiment, and shows each figure on its page', () => {
    expect([...new Set(figures.map(experimentOf))].sort()).toEqual(experiments);
    const pictures = figures.map(([name]) => `${name}.svg`).sort();
    expect(list(`docs/papers/figures/${paper}`)).toEqual(pictures);
    const shown = read(`docs/papers/${paper}.md`).match(new RegExp(`(?<=figures/${paper}/)[^)]+`, 'g'));
    expect(shown.sort()).toEqual(pictures);
  });

  it('is listed with commands that name its figures', () => {
    const table = read('docs/papers/README.md').split(`npm run figures -- ${paper} …`)[1].split('\n\n')[0];
    const listed = table.match(/(?<=\| `)[^`]+/g).flatMap((names) => names.split(' '));
    const known = [...figures.map(([name]) => name), ...experiments.map((file) => file.replace('.yaml', ''))];
    expect(known).toEqual(expect.arrayContaining(listed));
  });

  it('plans the metric that each figure draws', async () => {
    for (const experiment of experiments) {
      const { metrics } = await planCampaign(projectPath(`${folder}/${experiment}`));
      const drawn = figures
        .filter((each) => experimentOf(each) === experiment)
        .flatMap(([, { metric }]) => metric ?? []);
      expect(
        metrics.map(({ name }) => name),
        experiment,
      ).toEqual(expect.arrayContaining(drawn));
    }
  });
});
