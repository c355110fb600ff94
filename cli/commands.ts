import type { Command } from 'commander';
import type { CatalogEntry } from '../core/catalog.js';

export interface CommandModule {
  /** Declares the command's arguments, options and action. */
  readonly define: (command: Command) => void | Promise<void>;
}

export const commands: Readonly<Record<string, CatalogEntry<CommandModule>>> = {
  init: { summary: 'Write an experiment and a rig to start from', load: () => import('./commands/init.js') },
  schemas: {
    summary: 'Write the schemas with which editors complete your files',
    load: () => import('./commands/schemas.js'),
  },
  run: { summary: 'Run an experiment and log it as a campaign', load: () => import('./commands/run.js') },
  resume: { summary: 'Finish an interrupted campaign', load: () => import('./commands/resume.js') },
  console: { summary: 'Drive a rig by hand, from a prompt or a web page', load: () => import('./commands/console.js') },
  submit: { summary: 'Run an experiment as a Slurm job array', load: () => import('./commands/submit.js') },
  merge: { summary: 'Join the shards of an experiment into one campaign', load: () => import('./commands/merge.js') },
  twin: { summary: "Serve a rig's twin on serial ports, TCP or MQTT", load: () => import('./commands/twin.js') },
  check: {
    summary: 'Reach each device, and say what it is and what is wrong',
    load: () => import('./commands/check.js'),
  },
  bridge: { summary: "Offer this host's devices over MQTT", load: () => import('./commands/bridge.js') },
  host: {
    summary: 'Let a program in Python, MATLAB or another language drive a rig',
    load: () => import('./commands/host.js'),
  },
  calibrate: {
    summary: "Measure an array's errors, and write its calibration",
    load: () => import('./commands/calibrate.js'),
  },
  fit: { summary: "Fit a surface's twin to a campaign's readings", load: () => import('./commands/fit.js') },
  estimate: { summary: 'Run an estimator on a recording', load: () => import('./commands/estimate.js') },
  predict: { summary: 'Print closed-form errors, bounds and designs', load: () => import('./commands/predict.js') },
  inspect: {
    summary: 'List the arrays, traced paths or antenna pattern in a file',
    load: () => import('./commands/inspect.js'),
  },
  list: { summary: 'List the campaigns in the log', load: () => import('./commands/list.js') },
  show: { summary: "Print a campaign's summary", load: () => import('./commands/show.js') },
  tag: { summary: "Add or remove a campaign's tags", load: () => import('./commands/tag.js') },
  note: { summary: "Add or remove a campaign's notes", load: () => import('./commands/note.js') },
  query: { summary: 'Ask the log a question in SQL', load: () => import('./commands/query.js') },
  plot: { summary: 'Draw campaigns as SVG or PNG, or write the numbers', load: () => import('./commands/plot.js') },
  verify: { summary: 'Check the log and every capture in it', load: () => import('./commands/verify.js') },
  import: { summary: 'Add recordings and tables to the log', load: () => import('./commands/import.js') },
  export: {
    summary: 'Write a campaign as CSV, NumPy, MATLAB, HDF5, SigMF or a log',
    load: () => import('./commands/export.js'),
  },
  reestimate: { summary: 'Run other estimators on logged captures', load: () => import('./commands/reestimate.js') },
  serve: { summary: 'Show the log in a web dashboard', load: () => import('./commands/serve.js') },
};
