import type { JSX } from 'preact';
import type { Choices } from '../views/campaign.js';
import { Chart } from './chart.js';
import { useUrlChoices } from './hooks.js';
import { Picker, Toolbar } from './parts.js';
import { Summary } from './summary.js';

const KIND_NAMES: Readonly<Record<string, string>> = {
  ...{ table: 'Figures', curve: 'Curves', polar: 'Polar patterns', heatmap: 'Heat maps' },
  ...{ cdf: 'Distributions', trials: 'Trial by trial' },
};
const MAX_METRICS = 8;

interface MetricsProps {
  readonly campaigns: number | string;
  readonly choices: Choices;
}

/** A chart for each metric, with the controls that they share. A held key is `at.KEY` in the URL. */
export function Metrics({ campaigns, choices: { metrics, keys, kinds } }: MetricsProps): JSX.Element {
  const [chosen, choose] = useUrlChoices();
  const { kind = kinds[0], metric: only } = chosen;
  const againstKey = ['curve', 'polar', 'heatmap'].includes(kind);
  const x = againstKey ? chosen.x : undefined;
  const shown = kind === 'table' ? [] : metrics.filter(({ name }) => name === (only ?? name)).slice(0, MAX_METRICS);
  const where = keys.flatMap(({ key }) => (chosen[`at.${key}`] ? `${key}=${chosen[`at.${key}`]}` : []));
  // A pattern is best seen both ways, where two keys are left to make a map of.
  const withMap = kind === 'polar' && kinds.includes('heatmap') && keys.length - where.length > 1;
  // Unless the user asks, only levels go round a disc: a phase there is a tangle.
  const kindOf = (title: string): string =>
    kind === 'polar' && !chosen.kind && !title.includes('(dB') ? 'curve' : kind;
  const holdable = keys.filter(({ key }) => !againstKey || (keys.length > 1 && key !== x));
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
        {againstKey && (
          <Picker
            label="Against"
            none="auto"
            options={keys.map(({ key, label }) => [key, label])}
            value={x}
            onChoose={(key) => choose({ x: key, [`at.${key}`]: '' })}
          />
        )}
        {holdable.map(({ key, label, values }) => (
          <Picker
            label={label}
            none="any"
            options={values}
            value={chosen[`at.${key}`]}
            onChoose={(value) => choose({ [`at.${key}`]: value })}
          />
        ))}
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
              query={{ kind: each, metric, where, x }}
              optional={where.length === 0}
            />
          )),
        )}
      </div>
    </section>
  );
}
