import type { JSX } from 'preact';
import { splitValues } from '../../db/search.js';
import type { Choices } from '../views/campaign.js';
import { Chart } from './chart.js';
import { useUrlChoices, type Choose, type UrlChoices } from './hooks.js';
import { Picker, Toolbar, type Option } from './parts.js';
import { Summary } from './summary.js';

const KIND_NAMES: Readonly<Record<string, string>> = {
  ...{ table: 'Figures', curve: 'Curves', polar: 'Polar patterns', heatmap: 'Heat maps' },
  ...{ cdf: 'Distributions', trials: 'Trial by trial' },
};
const MAX_METRICS = 8;
const MAX_TICK_BOXES = 64;

/** A choice among values, which the URL holds as a list under `name`. */
interface Filter {
  readonly name: string;
  readonly label: string;
  readonly options: readonly Option[];
}

interface Controls {
  readonly chosen: UrlChoices;
  readonly choose: Choose;
}

function TickBoxes({ name, label, options, chosen, choose }: Filter & Controls): JSX.Element {
  const ticked = splitValues(chosen[name] ?? '');
  const toggle = (toggled: string): void => {
    const values = options.map(([value]) => value).filter((value) => ticked.includes(value) !== (value === toggled));
    choose({ [name]: values.join() });
  };
  return (
    <fieldset class="buttons">
      <legend>{label}</legend>
      {options.map(([value, text]) => (
        <label>
          <input type="checkbox" checked={ticked.includes(value)} onChange={() => toggle(value)} />
          {text}
        </label>
      ))}
    </fieldset>
  );
}

function SeriesMenu({ filters, ...controls }: { filters: readonly Filter[] } & Controls): JSX.Element | null {
  const offered = filters.filter(({ options }) => options.length > 1 && options.length <= MAX_TICK_BOXES);
  if (offered.length === 0) return null;
  return (
    <details class="menu">
      <summary class="button">Choose series ▾</summary>
      <div class="card">
        {offered.map((filter) => (
          <TickBoxes {...filter} {...controls} />
        ))}
      </div>
    </details>
  );
}

/** What to add to each campaign's x, for angles that count from different zeros. */
function Offsets({ ids, chosen, choose }: { ids: readonly string[] } & Controls): JSX.Element[] {
  const offsets = ids.map((_, i) => chosen.offsets?.split(',')[i] ?? '0');
  const change = (i: number, offset: string): void => {
    const changed = offsets.with(i, offset || '0');
    choose({ offsets: changed.some(Number) ? changed.join() : '' });
  };
  return ids.map((id, i) => (
    <label>
      Shift #{id}
      <input
        type="number"
        step="any"
        value={offsets[i]}
        onChange={({ currentTarget }) => change(i, currentTarget.value)}
      />
    </label>
  ));
}

/**
 * A chart for each metric, with the controls that they share. The server chooses whatever they leave open. A choice in
 * the URL counts only while its control is on the page, so that no filter is hidden.
 */
export function Metrics({ campaigns, choices }: { campaigns: number | string; choices: Choices }): JSX.Element {
  const { metrics, keys, kinds, estimators } = choices;
  const [chosen, choose] = useUrlChoices();
  const kind = kinds.find((one) => one === chosen.kind) ?? kinds[0];
  const only = metrics.length > MAX_METRICS ? chosen.metric : undefined;
  const shown = kind === 'table' ? [] : metrics.filter(({ name }) => name === (only ?? name)).slice(0, MAX_METRICS);
  const againstKey = ['curve', 'polar', 'heatmap'].includes(kind);
  const axes = againstKey ? keys.filter(({ angle }) => angle || kind !== 'polar') : [];
  const x = axes.find(({ key }) => key === chosen.x)?.key;
  const holdable = keys.filter(
    ({ key, values }) => kind !== 'table' && values.length > 1 && key !== (axes.length === 1 ? axes[0].key : x),
  );
  const where = holdable.flatMap(({ key }) => (chosen[`at.${key}`] ? `${key}=${chosen[`at.${key}`]}` : []));
  const filters = holdable.map(({ key, label, values }): Filter => ({ name: `at.${key}`, label, options: values }));
  if (kind !== 'table' && estimators.length > 1) {
    filters.push({ name: 'estimators', label: 'Estimator', options: estimators.map((name) => [name, name]) });
  }
  const ids = String(campaigns).split(',');
  const shiftable = ids.length > 1 && axes.some(({ key, angle }) => angle && key === (x ?? key));
  const query = {
    ...{ where, x, xOffsets: shiftable ? chosen.offsets : undefined },
    estimators: estimators.length > 1 ? chosen.estimators : undefined,
  };
  // A pattern is best seen both ways, where two keys are left to make a map of.
  const single = holdable.filter(
    ({ key }) => chosen[`at.${key}`] && splitValues(chosen[`at.${key}`] ?? '').length === 1,
  );
  const withMap = kind === 'polar' && kinds.includes('heatmap') && keys.length - single.length > 1;
  // Unless the user asks, only levels go round a disc: a phase there is a tangle.
  const kindOf = (title: string): string =>
    kind === 'polar' && !chosen.kind && !title.includes('(dB') ? 'curve' : kind;
  return (
    <section>
      <Toolbar heading={<h2>Metrics</h2>}>
        <Picker
          label="Show"
          options={kinds.map((one) => [one, KIND_NAMES[one]])}
          value={kind}
          onChoose={(value) => choose({ kind: value })}
        />
        {metrics.length > MAX_METRICS && kind !== 'table' && (
          <Picker
            label="Metric"
            none={`the first ${MAX_METRICS} of ${metrics.length}`}
            options={metrics.map(({ name, title }) => [name, title])}
            value={only}
            onChoose={(name) => choose({ metric: name })}
          />
        )}
        <Picker
          label="Against"
          none="auto"
          options={axes.map(({ key, label }) => [key, label])}
          value={x}
          onChoose={(key) => choose({ x: key, [`at.${key}`]: '' })}
        />
        {filters.map(({ name, label, options }) => (
          <Picker
            key={name}
            label={label}
            none="auto"
            options={options}
            value={chosen[name]}
            onChoose={(value) => choose({ [name]: value })}
          />
        ))}
        {shiftable && (
          <span class="buttons">
            <Offsets ids={ids} chosen={chosen} choose={choose} />
          </span>
        )}
        <SeriesMenu filters={filters} chosen={chosen} choose={choose} />
      </Toolbar>
      {metrics.length === 0 && <p class="muted">There are no metrics. The runs have the captures.</p>}
      {metrics.length > 0 && kind === 'table' && <Summary campaign={campaigns} />}
      <div class="cards">
        {shown.flatMap(({ name: metric, title }) =>
          (withMap ? [kindOf(title), 'heatmap'] : [kindOf(title)]).map((each) => (
            <Chart
              key={`${metric} ${each}`}
              campaigns={campaigns}
              title={title}
              query={{ kind: each, metric, ...query }}
              optional={where.length === 0}
            />
          )),
        )}
        {choices.steps && <Chart campaigns={campaigns} query={{ kind: 'steps', where }} />}
      </div>
    </section>
  );
}
