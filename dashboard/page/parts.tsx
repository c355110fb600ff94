/** Small pieces that several pages share. */
import type { ComponentChildren, JSX } from 'preact';
import type { CampaignSource } from '../../db/records.js';
import { STATUSES, type CampaignListing } from '../../db/results.js';
import { urlOf } from './api.js';
import type { Choose } from './hooks.js';

const SOURCE_MEANINGS: Readonly<Record<CampaignSource, string>> = {
  twin: 'Simulated: every device was a twin',
  hardware: 'Measured on real devices',
  mixed: 'Some devices were real, and some were twins',
  imported: 'Recorded elsewhere',
};

export function SourceMark({ source }: { source: CampaignSource }): JSX.Element {
  return (
    <span class={`source ${source}`} title={SOURCE_MEANINGS[source]}>
      {source}
    </span>
  );
}

export function StatusMark({ status }: { status: string }): JSX.Element {
  return <span class={`status ${status}`}>{status}</span>;
}

export function Tag({ tag }: { tag: string }): JSX.Element {
  return (
    <a class="tag" href={urlOf('/', { tag })}>
      {tag}
    </a>
  );
}

export function Time({ iso, seconds }: { iso: string; seconds?: boolean }): JSX.Element {
  const text = new Date(iso).toLocaleString([], { dateStyle: 'medium', timeStyle: seconds ? 'medium' : 'short' });
  return <time dateTime={iso}>{text}</time>;
}

export function runsDone({ runs, runsTotal }: { runs: number; runsTotal: number }): string {
  return runs === runsTotal ? runs.toLocaleString() : `${runs.toLocaleString()} of ${runsTotal.toLocaleString()}`;
}

export function Problem({ text }: { text?: string | null }): JSX.Element | null {
  if (!text) return null;
  return (
    <p class="notice failed" role="alert">
      {text}
    </p>
  );
}

/** Stands in for a view whose data has not come. */
export function Pending({ error }: { error?: string }): JSX.Element {
  return error === undefined ? (
    <p class="muted" aria-busy="true">
      Loading…
    </p>
  ) : (
    <Problem text={error} />
  );
}

export function Facts({ facts }: { facts: Readonly<Record<string, ComponentChildren>> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(facts).map(([name, fact]) => (
        <div>
          <dt>{name}</dt>
          <dd>{fact}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The way back up from a run or a capture. */
export function Trail({
  campaign,
  children,
}: {
  campaign: CampaignListing;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <p class="trail">
      <a href={`/campaigns/${campaign.id}`}>{campaign.name}</a> <SourceMark source={campaign.source} />
      {children}
    </p>
  );
}

/** A heading, with controls to its right. */
export function Toolbar({ heading, children }: { heading: JSX.Element; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="toolbar">
      {heading}
      {children}
    </div>
  );
}

export function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details class="card">
      <summary>{title}</summary>
      {children}
    </details>
  );
}

export function Neighbours({
  route,
  previous,
  next,
}: {
  route: string;
  previous?: number;
  next?: number;
}): JSX.Element {
  const link = (id: number | undefined, text: string): JSX.Element =>
    id === undefined ? (
      <button disabled>{text}</button>
    ) : (
      <a class="button" href={`${route}/${id}${location.search}`}>
        {text}
      </a>
    );
  return (
    <span class="buttons">
      {link(previous, '← Previous')}
      {link(next, 'Next →')}
    </span>
  );
}

export type Option = readonly [value: string, text: string];

interface PickerProps {
  readonly label: string;
  /** Each is a value, or a value and its text. */
  readonly options: readonly (string | Option)[];
  /** The text of a first option that chooses nothing. */
  readonly none?: string;
  readonly value?: string;
  readonly onChoose: (value: string) => void;
}

export function Picker({ label, options, none, value, onChoose }: PickerProps): JSX.Element | null {
  if (options.length < 2) return null;
  const pairs = options.map((option) => (typeof option === 'string' ? [option, option] : option));
  if (value && !pairs.some(([option]) => option === value)) pairs.unshift([value, value]);
  return (
    <label>
      {label}
      <select
        aria-label={label}
        value={value ?? (none ? '' : pairs[0][0])}
        onChange={({ currentTarget }) => onChoose(currentTarget.value)}
      >
        {none && <option value="">{none}</option>}
        {pairs.map(([option, text]) => (
          <option value={option}>{text}</option>
        ))}
      </select>
    </label>
  );
}

/** Filters a list as the user types, and goes back to its first rows. */
export function Search({ hint, search, choose }: { hint: string; search: string; choose: Choose }): JSX.Element {
  return (
    <input
      type="search"
      aria-label="Search"
      placeholder={hint}
      value={search}
      onInput={({ currentTarget }) => choose({ search: currentTarget.value, offset: '' })}
    />
  );
}

export function Unread({ unread = [] }: { unread?: readonly string[] }): JSX.Element {
  return (
    <div role="status">
      {unread.map((text) => (
        <p class="notice">{text}</p>
      ))}
    </div>
  );
}

/** Filters a list by status, and goes back to its first rows. */
export function StatusPicker({ status, choose }: { status?: string; choose: Choose }): JSX.Element {
  const onChoose = (value: string): void => choose({ status: value, offset: '' });
  return <Picker label="Status" none="any" options={STATUSES} value={status} onChoose={onChoose} />;
}

/** A list such as `a = 1, b = 2`, whose lines break between its terms. */
export function Terms({ text }: { text: string | number }): JSX.Element[] {
  const terms = String(text).split(/(?<=,) (?=\S+ = )/);
  return terms.map((term, i) => (
    <>
      {i > 0 && ' '}
      <span class="term">{term}</span>
    </>
  ));
}
