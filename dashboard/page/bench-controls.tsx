/** The controls of one device on the bench page: those that its roles allow. */
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { BenchDevice } from '../bench/views.js';
import { drawFigure } from '../figures/draw.js';
import type { Figure } from '../figures/figure.js';
import { request } from './api.js';
import { useWidth } from './hooks.js';

/** Posts to a route under /api/bench. The page shows a refusal. */
export type Send = (route: string, values?: object) => Promise<void>;

const MIN_WIDTH_PX = 260;
const MAX_WIDTH_PX = 720;

interface NumberFormProps<Key extends string> {
  readonly action: string;
  /** Each field's label and first value. */
  readonly fields: Readonly<Record<Key, readonly [string, number]>>;
  readonly onSubmit: (values: Record<Key, number>) => Promise<void>;
  readonly children?: JSX.Element;
}

export function NumberForm<Key extends string>({
  action,
  fields,
  onSubmit,
  children,
}: NumberFormProps<Key>): JSX.Element {
  const submit = (event: SubmitEvent & { currentTarget: HTMLFormElement }): void => {
    event.preventDefault();
    const typed = [...new FormData(event.currentTarget)].map(([key, text]) => [key, Number(text)]);
    void onSubmit(Object.fromEntries(typed) as Record<Key, number>);
  };
  return (
    <form class="buttons" onSubmit={submit}>
      {Object.entries<readonly [string, number]>(fields).map(([key, [label, value]]) => (
        <label>
          {label}
          <input type="number" name={key} step="any" required defaultValue={value} />
        </label>
      ))}
      <button>{action}</button>
      {children}
    </form>
  );
}

export function LiveFigure({ figure }: { figure: Figure }): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const widthPx = Math.min(Math.max(useWidth(frame), MIN_WIDTH_PX), MAX_WIDTH_PX);
  const drawing = useMemo(
    () => drawFigure(figure, { widthPx, ink: 'currentColor', paper: 'var(--card)' }),
    [figure, widthPx],
  );
  return (
    <figure>
      <div ref={frame}>{drawing}</div>
    </figure>
  );
}

/** @param version changes whenever the pattern does */
function BeamPattern({ name, version }: { name: string; version: string }): JSX.Element | null {
  const [figure, setFigure] = useState<Figure>();
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    request<Figure>(`/api/bench/devices/${name}/beam`, undefined, signal).then(setFigure, () => {
      if (!signal.aborted) setFigure(undefined);
    });
    return () => controller.abort();
  }, [name, version]);
  return figure ? <LiveFigure figure={figure} /> : null;
}

interface SurfaceProps {
  readonly grid: NonNullable<BenchDevice['grid']>;
  readonly codes: readonly number[];
  readonly onSet: (codes: readonly number[]) => Promise<void>;
}

/** As seen from the front. It shows what the device acknowledged, and a quick second click builds on the first. */
function SurfaceGrid({ grid: { rows, columns, codes: levels }, codes, onSet }: SurfaceProps): JSX.Element {
  const asked = useRef<readonly number[] | undefined>(undefined);
  const step = (element: number): void => {
    const before = asked.current ?? codes;
    const next = (asked.current = before.with(element, (before[element] + 1) % levels));
    void onSet(next).finally(() => (asked.current = asked.current === next ? undefined : asked.current));
  };
  return (
    <svg
      class="surface"
      viewBox={`0 0 ${columns} ${rows}`}
      role="group"
      aria-label="Elements: a click gives the next code"
    >
      {codes.map((code, element) => (
        <rect
          x={element % columns}
          y={rows - 1 - Math.floor(element / columns)}
          width={1}
          height={1}
          fill-opacity={0.1 + (0.9 * code) / (levels - 1)}
          onClick={() => step(element)}
        >
          <title>{`Element ${element}: code ${code}`}</title>
        </rect>
      ))}
    </svg>
  );
}

const angleFields = (azimuthDeg = 0, elevationDeg = 0) =>
  ({ azimuthDeg: ['Azimuth (°)', azimuthDeg], elevationDeg: ['Elevation (°)', elevationDeg] }) as const;

const AXIS_WORDS = {
  azimuthDeg: { name: 'Azimuth', unit: '°', decimals: 1 },
  elevationDeg: { name: 'Elevation', unit: '°', decimals: 1 },
  xM: { name: 'x', unit: ' m', decimals: 4 },
  yM: { name: 'y', unit: ' m', decimals: 4 },
  zM: { name: 'z', unit: ' m', decimals: 4 },
} as const;

interface PositionerProps {
  readonly axes: NonNullable<BenchDevice['axes']>;
  readonly at: NonNullable<BenchDevice['state']['positioner']>;
  readonly onMove: (target: object) => Promise<void>;
}

function PositionerControls({ axes, at, onMove }: PositionerProps): JSX.Element {
  const words = axes.map((axis) => ({ axis, ...AXIS_WORDS[axis] }));
  const position = words.map(({ axis, unit, decimals }) => (at[axis] ?? 0).toFixed(decimals) + unit);
  const fields = words.map(({ axis, name, unit }) => [axis, [`${name} (${unit.trim()})`, 0]] as const);
  return (
    <>
      <p>
        {at.moving ? 'Moving:' : 'At'} {position.join(', ')}
      </p>
      <NumberForm action="Move" fields={Object.fromEntries(fields)} onSubmit={onMove} />
    </>
  );
}

export function DeviceCard({
  device,
  carrierHz,
  send,
}: {
  device: BenchDevice;
  carrierHz: number;
  send: Send;
}): JSX.Element {
  const { name, state, grid, axes = [] } = device;
  const { transmitter, surface, beamformer, receiver, meter, positioner } = state;
  const act = (action: string) => (values?: object) => send(`devices/${name}/${action}`, values);
  const button = (text: string, action: string, values?: object): JSX.Element => (
    <button type="button" onClick={() => void act(action)(values)}>
      {text}
    </button>
  );
  return (
    <section class="card device" aria-label={name}>
      <h2>
        {name} <span class="muted">{Object.keys(state).join(', ')}</span>
      </h2>
      {transmitter && (
        <>
          <p>{transmitter.on ? `On, at ${transmitter.powerDbm} dBm` : 'Off'}</p>
          <NumberForm
            action="Transmit"
            fields={{ powerDbm: ['Power (dBm)', transmitter.powerDbm] }}
            onSubmit={act('transmit')}
          >
            {button('Off', 'off')}
          </NumberForm>
        </>
      )}
      {positioner && <PositionerControls axes={axes} at={positioner} onMove={act('move')} />}
      {(beamformer ?? surface) && <NumberForm action="Steer" fields={angleFields()} onSubmit={act('steer')} />}
      {receiver && (
        <NumberForm action="Set gain" fields={{ gainDb: ['Gain (dB)', receiver.gainDb] }} onSubmit={act('set')}>
          {button('Log a capture', 'capture', { samples: 1024 })}
        </NumberForm>
      )}
      {meter && <p>{button('Log a reading', 'read')}</p>}
      {grid && surface && 'codes' in surface && (
        <>
          <SurfaceGrid grid={grid} codes={surface.codes} onSet={(codes) => act('set')({ codes })} />
          <p>{button('Set all to 0', 'set', { all: 0 })}</p>
        </>
      )}
      {(beamformer ?? surface) && (
        <BeamPattern name={name} version={JSON.stringify([beamformer, surface, carrierHz])} />
      )}
    </section>
  );
}
