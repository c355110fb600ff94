import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AnnotationChanges } from '../../db/annotations.js';
import type { CampaignListing } from '../../db/results.js';
import { onSingleClick, useAction } from './hooks.js';
import { Problem, Tag, Time } from './parts.js';

function Adder({ noun, onAdd }: { noun: string; onAdd: (text: string) => Promise<boolean> }): JSX.Element {
  const [text, setText] = useState('');
  const submit = (event: Event): void => {
    event.preventDefault();
    void onAdd(text).then((added) => added && setText(''));
  };
  return (
    <form class="adder" onSubmit={submit}>
      <input
        required
        aria-label={`New ${noun}`}
        placeholder={`New ${noun}`}
        value={text}
        onInput={({ currentTarget }) => setText(currentTarget.value)}
      />
      <button>Add</button>
    </form>
  );
}

function Remover({ what, onRemove }: { what: string; onRemove: () => unknown }): JSX.Element {
  return (
    <button class="remove" aria-label={`Remove ${what}`} onClick={onSingleClick(onRemove)}>
      ×
    </button>
  );
}

export function Annotations({ campaign, onChange }: { campaign: CampaignListing; onChange: () => void }): JSX.Element {
  const { error, send } = useAction(onChange);
  const change = (changes: AnnotationChanges): Promise<boolean> =>
    send(`/api/campaigns/${campaign.id}/annotations`, changes);
  return (
    <>
      <Problem text={error} />
      <div class="cards">
        <section class="card">
          <h3>Notes</h3>
          <ul class="rows">
            {campaign.notes.map(({ id, writtenAt, text }) => (
              <li>
                <span class="muted">
                  <Time iso={writtenAt} />
                </span>
                <span class="aside">
                  <Remover what="note" onRemove={() => confirm('Delete this note?') && change({ removeNotes: [id] })} />
                </span>
                <p>{text}</p>
              </li>
            ))}
          </ul>
          <Adder noun="note" onAdd={(text) => change({ notes: [text] })} />
        </section>
        <section class="card">
          <h3>Tags</h3>
          <p class="buttons">
            {campaign.tags.map((tag) => (
              <span>
                <Tag tag={tag} />
                <Remover what={`tag ${tag}`} onRemove={() => change({ removeTags: [tag] })} />
              </span>
            ))}
          </p>
          <Adder noun="tag" onAdd={(text) => change({ tags: text.split(/[\s,]+/).filter(Boolean) })} />
        </section>
      </div>
    </>
  );
}
