// Writes docs/reference.md from the schemas in dist/. With --check, it fails if that page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { experimentSchema } from '../dist/controller/campaigns/planning/experiment.js';
import { deviceSchema, rigSchema } from '../dist/controller/rig/rig.js';
import { metrics } from '../dist/controller/metrics/catalog.js';
import { commonSettings } from '../dist/controller/campaigns/planning/point.js';
import { procedures } from '../dist/controller/procedures/catalog.js';
import { describeSettings } from '../dist/core/schema-docs.js';
import { policies } from '../dist/controller/procedures/tracking/catalog.js';
import { drivers } from '../dist/drivers/catalog.js';
import { estimators, predictions } from '../dist/estimators/catalog.js';
import { scenes } from '../dist/twin/scene/catalog.js';

const PAGE = new URL('../docs/reference.md', import.meta.url);

const code = (text) => text && `\`${text}\``;

function table(header, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [header, header.map(() => '---'), ...rows].map(line).join('\n');
}

function settingsTable(schema) {
  const rows = describeSettings(schema).map(({ name, type, default: byDefault, description }) => [
    code(name),
    type,
    byDefault === 'required' ? byDefault : code(byDefault),
    description,
  ]);
  return rows.length > 0 ? table(['Key', 'Type', 'Default', 'Meaning'], rows) : 'It has no settings.';
}

function inputsTable(inputs) {
  const rows = Object.entries(inputs).map(([name, { axes, summary, optional, oracle }]) => [
    code(name),
    axes.join(' × '),
    [summary, optional && '(optional)', oracle && '(truth: twin only)'].filter(Boolean).join(' '),
  ]);
  return table(['Input', 'Axes', 'Meaning'], rows);
}

function defaultsLine({ estimators, metrics }) {
  const list = (names) => names.map(code).join(', ') || 'none';
  return `Default estimators: ${list(estimators)}. Default metrics: ${list(metrics)}.`;
}

/** A heading for each part of a catalog. Parts with the very same table point to the first that has it. */
async function partSections(catalog) {
  const firstWith = new Map();
  const once = (name, what, text) => {
    if (firstWith.has(text) && text.length > 200) return `Its ${what} are those of ${code(firstWith.get(text))}.`;
    firstWith.set(text, name);
    return text;
  };
  const blocks = [];
  for (const [name, { summary, load }] of Object.entries(catalog.entries)) {
    const { settings, inputs, defaults } = await load();
    blocks.push(`### ${catalog.kind} ${code(name)}`, `${summary}.`);
    if (defaults) blocks.push(defaultsLine(defaults));
    if (inputs) blocks.push(once(name, 'inputs', inputsTable(inputs)));
    blocks.push(once(name, 'settings', settingsTable(settings)));
  }
  return blocks;
}

async function metricsTable() {
  const rows = [];
  for (const [name, { summary, load }] of Object.entries(metrics.entries)) {
    rows.push([code(name), (await load()).statistic, summary]);
  }
  return table(['Metric', 'Over runs', 'Meaning'], rows);
}

const sections = {
  'Experiment files': [settingsTable(experimentSchema)],
  'Rig files': [settingsTable(rigSchema)],
  Devices: ["Every device has these keys, besides its driver's.", settingsTable(deviceSchema)],
  Drivers: await partSections(drivers),
  Scenes: await partSections(scenes),
  Procedures: ['Every procedure has this setting.', settingsTable(commonSettings), ...(await partSections(procedures))],
  'Tracking policies': await partSections(policies),
  Estimators: await partSections(estimators),
  Predictions: await partSections(predictions),
  Metrics: [await metricsTable()],
};

const page = [
  '# Reference',
  'Every key of every file and part. `npm run reference` makes this page from the schemas that check them.',
  Object.keys(sections)
    .map((title) => `[${title}](#${title.toLowerCase().replaceAll(' ', '-')})`)
    .join(' · '),
  ...Object.entries(sections).flatMap(([title, blocks]) => [`## ${title}`, ...blocks]),
].join('\n\n');

if (!process.argv.includes('--check')) writeFileSync(PAGE, `${page}\n`);
else if (readFileSync(PAGE, 'utf8') !== `${page}\n`) {
  console.error('docs/reference.md is out of date: run "npm run reference".');
  process.exitCode = 1;
}
