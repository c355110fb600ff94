/** Routes through the room, with the exact distance and angle between every pair of elements. */
import { tabulate, valueAt, type ComplexVector } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { scale } from '../../core/elementwise.js';
import { distanceM, SPEED_OF_LIGHT_M_PER_S, wavelengthM, type Vector3 } from '../../core/geometry.js';
import { phasor } from '../../core/portable-math.js';
import { directionOf, dot, placeInRoom, plus, pointInFrame } from '../../core/pose.js';
import type { Path } from '../../drivers/roles/scene.js';
import type { Bundle } from './bundle.js';
import { elementAmplitude } from './patterns.js';
import type { Route, SceneNode } from './scene.js';

export interface Hop {
  readonly from: SceneNode;
  readonly to: SceneNode;
  readonly carrierHz: number;
}

/** One end of a straight line: an element of a node, or without one a point that scatters alike in all directions. */
interface End {
  readonly atM: Vector3;
  readonly node?: SceneNode;
}

/** The envelope is delayed by the distance between the arrays' centres, and the carrier by that between elements. */
export function routeBundles(route: Route, { from, to, carrierHz }: Hop, sampleRateHz: number): Omit<Bundle, 'key'>[] {
  const timing = { delaySamples: delayS(route, from, to) * sampleRateHz, dopplerHz: route.dopplerHz };
  const [senders, hearers] = [endsOf(from), endsOf(to)];
  const fan = (end: End, others: readonly End[]): ComplexVector =>
    tabulate([others.length], (index) => straightLine(end, others[index], route, carrierHz));
  const only = (chosen: number, { length }: readonly End[]): ComplexVector =>
    tabulate([length], (index) => ({ re: Number(index === chosen), im: 0 }));

  if (route.viaM) {
    // With Friis's loss on both lines, this factor makes the radar equation.
    const gain = times(route.gain, { re: Math.sqrt(4 * Math.PI) / wavelengthM(carrierHz), im: 0 });
    const point = { atM: route.viaM };
    return [{ ...timing, departure: fan(point, senders), arrival: scale(fan(point, hearers), gain) }];
  }
  // In the near field no one wavefront serves all elements, so each element of the smaller array gets a bundle.
  if (senders.length <= hearers.length) {
    return senders.map((end, index) => ({
      ...timing,
      departure: only(index, senders),
      arrival: scale(fan(end, hearers), route.gain),
    }));
  }
  return hearers.map((end, index) => ({
    ...timing,
    departure: fan(end, senders),
    arrival: scale(only(index, hearers), route.gain),
  }));
}

/** The plane wave that stands for a route: its directions at the arrays' centres, and its gain between their first elements. */
export function routePath(route: Route, hop: Hop): Path {
  const { from, to } = hop;
  const [{ departure, arrival }] = routeBundles(route, hop, 1);
  return {
    gain: times(valueAt(departure, 0), valueAt(arrival, 0)),
    delayS: delayS(route, from, to),
    dopplerHz: route.dopplerHz,
    departure: directionOf(pointInFrame(from.frame, route.viaM ?? to.frame.originM)),
    arrival: directionOf(pointInFrame(to.frame, route.viaM ?? from.frame.originM)),
  };
}

function endsOf(node: SceneNode): End[] {
  return placeInRoom(node.positionsM, node.frame).map((atM) => ({ atM, node }));
}

function delayS({ viaM, phaseOnly }: Route, from: SceneNode, to: SceneNode): number {
  if (phaseOnly) return 0;
  const turnM = viaM ?? to.frame.originM;
  return (distanceM(from.frame.originM, turnM) + distanceM(turnM, to.frame.originM)) / SPEED_OF_LIGHT_M_PER_S;
}

/** Friis: √(G₁ G₂) · λ / (4π d) · exp(−j 2π d / λ). */
function straightLine(a: End, b: End, { phaseOnly }: Route, carrierHz: number): Complex {
  const lengthM = distanceM(a.atM, b.atM);
  const wavelengths = lengthM / wavelengthM(carrierHz);
  if (phaseOnly) return phasor(-wavelengths);
  if (lengthM === 0)
    throw new RangeError(`"${(a.node ?? b.node)?.name}" stands at the very point of another part of the scene`);
  const towards = ({ node, atM }: End, other: End): number =>
    node ? elementAmplitude(node, dot(node.frame.axes[2], plus(other.atM, atM, -1)) / lengthM, carrierHz) : 1;
  return phasor(-wavelengths, (towards(a, b) * towards(b, a)) / (4 * Math.PI * wavelengths));
}
