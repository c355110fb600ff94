import type { Direction } from '../../core/antennas/geometry.js';
import { readBeforeSet } from '../dialogue/read-before-set.js';
import { nowS, powerReading } from '../readings.js';
import { elementsByPort } from '../roles/antennas.js';
import { Arrival } from '../roles/arrival.js';
import type { ShifterCodes } from '../roles/beamformer.js';
import type { MeterSpec } from '../roles/meter.js';
import { ANGLE_AXES, travelDeg, type PositionerSpec } from '../roles/positioner.js';
import type { Roles, RoleSpecs } from '../roles/roles.js';
import type { Stateful } from '../roles/rules.js';
import { patternAt, type HeldPattern, type SurfaceSpec } from '../roles/surface.js';
import { untuned } from '../sweeps.js';
import { asSent, type Values } from './fields.js';
import { layoutOf } from './layout.js';
import { Registers } from './registers.js';
import type { Command } from './settings.js';
import type { DeclaredClient } from './client.js';

export function rolesOf(client: DeclaredClient, specs: Partial<RoleSpecs>, simulated: boolean): Partial<Roles> {
  const { surface, meter, positioner } = specs;
  const { set, read, banner, measure, move } = client.protocol;
  const layout = layoutOf(specs, client.protocol);
  let registers: Stateful<ShifterCodes> | undefined = layout && set && new Registers(client, layout, set);
  if (registers && read && banner === undefined) registers = readBeforeSet(registers, client.dialogue);
  return {
    ...(registers && (surface ? { surface: surfaceRole(registers, surface) } : { beamformer: registers })),
    ...(meter && measure && { meter: meterRole(client, meter, measure) }),
    ...(positioner && move && { positioner: positionerRole(client, positioner, move, simulated) }),
  };
}

function surfaceRole(registers: Stateful<ShifterCodes>, spec: SurfaceSpec): Roles['surface'] {
  const elements = elementsByPort(spec);
  const patternOf = ({ phaseCodes }: ShifterCodes): HeldPattern => {
    const codes = new Array<number>(elements.length);
    elements.forEach((element, place) => (codes[element] = phaseCodes[place]));
    return { codes };
  };
  return {
    read: async () => patternOf(await registers.read()),
    async set(state) {
      const codes = patternAt(state);
      return patternOf(await registers.set({ phaseCodes: elements.map((element) => codes[element]), gainCodes: [] }));
    },
  };
}

function meterRole(client: DeclaredClient, spec: MeterSpec, measure: Command): Roles['meter'] {
  const { tune, dbPerValue, zeroDb } = client.protocol;
  let held = untuned(spec);
  return {
    async read() {
      await client.listen();
      return held;
    },
    async set(state) {
      const hz = state.centerHz;
      await (tune ? client.tell(tune, { hz, mhz: hz / 1e6, ghz: hz / 1e9 }) : client.initialise());
      return (held = state);
    },
    async measure() {
      const timeS = nowS();
      const value = await client.ask(measure, { once: true, read: (fields) => Number(fields.value) });
      return powerReading(timeS, zeroDb + dbPerValue * value, spec.unit);
    },
  };
}

function positionerRole(
  client: DeclaredClient,
  spec: PositionerSpec,
  move: Command,
  simulated: boolean,
): Roles['positioner'] {
  const { position, stop, stepsPerDeg } = client.protocol;
  const arrival = new Arrival(spec);
  const anglesOf = ({
    azimuth,
    elevation = spec.limits.elevationDeg[0] * stepsPerDeg,
  }: Partial<Values>): Direction => ({
    azimuthDeg: Number(azimuth) / stepsPerDeg,
    elevationDeg: Number(elevation) / stepsPerDeg,
  });
  const longestMoveMs =
    (1000 * Math.max(...ANGLE_AXES.map((axis) => spec.limits[axis][1] - spec.limits[axis][0]))) / spec.speedDegPerS;
  let sentTo = anglesOf({ azimuth: 0 });
  let dueMs = 0;
  const read: Roles['positioner']['read'] = async () => {
    if (position) return arrival.stateAt(await client.ask(position, { read: anglesOf }));
    await client.listen();
    return { ...sentTo, moving: performance.now() < dueMs };
  };
  return {
    read,
    async set({ azimuthDeg, elevationDeg }) {
      const steps = {
        azimuth: asSent(move.send, 'azimuth', azimuthDeg * stepsPerDeg),
        elevation: asSent(move.send, 'elevation', elevationDeg * stepsPerDeg),
      };
      // Many sketches answer as they set off, and the reading must not be taken on the way.
      if (!simulated) dueMs = performance.now() + (1000 * travelDeg(sentTo, anglesOf(steps))) / spec.speedDegPerS;
      await client.tell(move, steps, position ? 0 : longestMoveMs);
      arrival.expect((sentTo = anglesOf(steps)));
      return read();
    },
    async stop() {
      if (stop) await client.ask(stop, { read: () => arrival.expect() });
    },
  };
}
