import type { JSX } from 'preact';
import type { CampaignSource, CampaignStatus } from '../../db/records.js';

const SOURCES: Readonly<Record<CampaignSource, string>> = {
  twin: 'Simulated: every device was a twin',
  hardware: 'Measured on real devices',
  mixed: 'Some devices were real, and some were twins',
  imported: 'Recorded elsewhere',
};

export function SourceMark({ source }: { source: CampaignSource }): JSX.Element {
  return (
    <span class={`source ${source}`} title={SOURCES[source]}>
      {source}
    </span>
  );
}

export function StatusMark({ status }: { status: CampaignStatus }): JSX.Element {
  return <span class={`status ${status}`}>{status}</span>;
}

export function Time({ iso }: { iso: string }): JSX.Element {
  return <time dateTime={iso}>{new Date(iso).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })}</time>;
}

export function runsDone({ runs, runsTotal }: { runs: number; runsTotal: number }): string {
  return runs === runsTotal ? runs.toLocaleString() : `${runs.toLocaleString()} of ${runsTotal.toLocaleString()}`;
}

/** Stands in for a view whose data has not come. */
export function Pending({ error }: { error?: string }): JSX.Element {
  if (error === undefined) return <p class="muted">Loading…</p>;
  return (
    <p class="notice failed" role="alert">
      {error}
    </p>
  );
}

interface PickerProps {
  readonly label: string;
  readonly options: readonly (readonly [value: string, text: string])[];
  readonly value: string;
  readonly onChoose: (value: string) => void;
}

export function Picker({ label, options, value, onChoose }: PickerProps): JSX.Element | null {
  if (options.length < 2) return null;
  return (
    <label>
      {label}
      <select value={value} onChange={({ currentTarget }) => onChoose(currentTarget.value)}>
        {options.map(([option, text]) => (
          <option value={option}>{text}</option>
        ))}
      </select>
    </label>
  );
}
