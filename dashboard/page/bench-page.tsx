import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { BenchView } from '../bench/views.js';
import { request } from './api.js';
import { DeviceCard, LiveFigure, NumberForm, type Send } from './bench-controls.js';
import { repeat, useTitle } from './hooks.js';
import { Pending, Problem, SourceMark, Toolbar } from './parts.js';

const EVERY_MS = 200;
const TIMEOUT_MS = 2500;
/** The bar under the level spans this much below the peak. */
const BAR_SPAN_DB = 30;

/** Follows the rig. While the server is out of reach there is no view, since an old one could say that all is off. */
function useBench(): { view?: BenchView; lost?: string; refusal?: string; send: Send } {
  const [state, setState] = useState<{ view?: BenchView; lost?: string }>({});
  const [refusal, setRefusal] = useState<string>();
  const answered = useRef(0);
  useEffect(() => {
    const controller = new AbortController();
    const ask = async (): Promise<void> => {
      const before = answered.current;
      const next = await request<BenchView>('/api/bench', undefined, AbortSignal.timeout(TIMEOUT_MS)).then(
        (view) => ({ view }),
        () => ({ lost: 'The console does not answer, so the state of the rig is unknown.' }),
      );
      if (before === answered.current) setState(next);
    };
    void repeat(ask, EVERY_MS, controller.signal, 0);
    return () => controller.abort();
  }, []);
  const send: Send = async (route, values = {}) => {
    try {
      const view = await request<BenchView>(`/api/bench/${route}`, values);
      answered.current++;
      setState({ view });
      setRefusal(undefined);
    } catch (error) {
      setRefusal(messageOf(error));
    }
  };
  return { ...state, refusal, send };
}

function LevelCard({ view, send }: { view: BenchView; send: Send }): JSX.Element | null {
  const { devices, watching, level, spectrum, watchError } = view;
  const [wantsLog, setWantsLog] = useState(false);
  const listeners = devices.filter(({ state }) => state.meter ?? state.receiver);
  const log = watching?.log ?? wantsLog;
  const chooseLog = (checked: boolean): void => {
    setWantsLog(checked);
    if (watching) void send('watch', { device: watching.device, log: checked });
  };
  if (listeners.length === 0) return null;
  return (
    <section class="card" aria-label="Live level">
      <div class="buttons">
        {listeners.map(({ name }) => {
          const isWatched = watching?.device === name;
          return (
            <button
              aria-pressed={isWatched}
              onClick={() => void send('watch', { device: isWatched ? null : name, log })}
            >
              Watch {name}
            </button>
          );
        })}
        <label>
          <input type="checkbox" checked={log} onChange={({ currentTarget }) => chooseLog(currentTarget.checked)} />
          Log each reading
        </label>
      </div>
      <Problem text={watchError} />
      {level && (
        <>
          <p class="level">
            <output>
              {level.value.toFixed(1)} {level.unit}
            </output>
            <span class="muted">peak {level.peak.toFixed(1)}</span>
            <button onClick={() => void send('reset-peak')}>Reset</button>
          </p>
          <progress
            aria-label="Level, below its peak"
            max={BAR_SPAN_DB}
            value={BAR_SPAN_DB + level.value - level.peak}
          />
          <Problem
            text={level.clipped ? 'The receiver is clipping, so this level is too low. Lower its gain.' : null}
          />
        </>
      )}
      {spectrum && <LiveFigure figure={spectrum} />}
    </section>
  );
}

export function BenchPage(): JSX.Element {
  useTitle('Bench');
  const { view, lost, refusal, send } = useBench();
  const live = view?.devices.filter(({ state }) => state.transmitter?.on).map(({ name }) => name) ?? [];
  return (
    <>
      <div class="safety">
        <button class="stop" onClick={() => void send('safe')}>
          Make all safe
        </button>
        {view && (
          <span role="status" class={`status ${live.length > 0 ? 'lost' : 'well'}`}>
            {live.length > 0 ? `Transmitting: ${live.join(', ')}` : 'No transmitter is on'}
          </span>
        )}
        <Problem text={refusal} />
      </div>
      {view ? (
        <>
          <Toolbar
            heading={
              <h1>
                Bench <SourceMark source={view.source} />
              </h1>
            }
          >
            <NumberForm
              action="Tune"
              fields={{ gigahertz: ['Carrier (GHz)', view.carrierHz / 1e9] }}
              onSubmit={({ gigahertz }) => send('tune', { carrierHz: Math.round(gigahertz * 1e9) })}
            />
            <a href={`/campaigns/${view.campaign}`}>Its log</a>
          </Toolbar>
          <LevelCard view={view} send={send} />
          <div class="cards">
            {view.devices.map((device) => (
              <DeviceCard key={device.name} device={device} carrierHz={view.carrierHz} send={send} />
            ))}
          </div>
          <p class="muted">Every source goes off three seconds after the last page is closed or hidden.</p>
        </>
      ) : (
        <Pending error={lost} />
      )}
    </>
  );
}
