import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { brief } from '../figures/series.js';
import type { CaptureView } from '../views/capture.js';
import { urlOf } from './api.js';
import { Charts } from './chart.js';
import { useAnswer, useTitle, useUrlChoices } from './hooks.js';
import { Facts, Neighbours, Pending, Picker, Toolbar, Trail } from './parts.js';
import { Fields } from './tables.js';

const MAX_CHANNELS_OFFERED = 1024;

export function CapturePage({ id }: { id: string }): JSX.Element {
  const [{ channel }, choose] = useUrlChoices();
  const { value: view, error, code } = useAnswer<CaptureView>(urlOf(`/api/captures/${id}`, { channel }));
  useTitle(`Capture ${id}`);
  useEffect(() => {
    if (code === 'UNKNOWN_CHANNEL') choose({ channel: '' }); // Previous and Next keep the channel, which this one may lack
  }, [code]);
  if (!view) return <Pending error={error} />;
  const { campaign, powerDb, clippedShare, reading, unit } = view;
  const channels = Array.from({ length: Math.min(view.channels, MAX_CHANNELS_OFFERED) }, (_, i) => String(i));
  const ofSamples = view.kinds.map((kind) => ({
    kind,
    capture: id,
    channel: view.channel,
  }));
  const which = view.channels === 1 ? '' : view.channel === undefined ? ', all channels' : `, channel ${view.channel}`;
  const converted = unit === 'FS';
  return (
    <>
      <Trail campaign={campaign}>
        <a href={`/runs/${view.run}`}>Run {view.run}</a>
      </Trail>
      <Toolbar heading={<h1>Capture {view.id}</h1>}>
        <Picker
          label="Channel"
          none="all"
          options={channels}
          value={channel}
          onChoose={(value) => choose({ channel: value })}
        />
        <a class="button" href={`/api/captures/${id}/data`} download>
          Raw samples
        </a>
        <Neighbours route="/captures" previous={view.previous} next={view.next} />
      </Toolbar>
      <Facts
        facts={{
          Tag: view.tag,
          Device: view.device,
          ...(reading === undefined
            ? { Shape: view.shape.join(' × '), Format: view.dtype, Scale: `${brief(view.scale)} ${unit}` }
            : { Reading: <strong>{`${brief(reading)} ${unit}`}</strong> }),
          ...(converted && {
            [`Mean power${which}`]: powerDb === null ? 'none' : `${powerDb.toFixed(1)} dBFS`,
            [`Clipping${which}`]:
              clippedShare === 0 ? 'none' : <strong class="failed">{brief(100 * clippedShare)}% of values</strong>,
          }),
          'SHA-256': <code title={view.sha256}>{view.sha256.slice(0, 16)}…</code>,
        }}
      />
      <Charts campaign={campaign.id} queries={[...ofSamples, ...view.stateCharts]} />
      <section class="card">
        <h3>What the devices acknowledged</h3>
        {view.state.length === 0 ? <p class="muted">No state was logged.</p> : <Fields fields={view.state} />}
      </section>
    </>
  );
}
