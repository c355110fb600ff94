/** Routes through the room, with the exact distance and angle between every pair of elements. */
import { complexArray, setValue, tabulate, valueAt, type ComplexVector } from '../../core/arrays.js';
import { times, type Complex } from '../../core/complex.js';
import { scale } from '../../core/elementwise.js';
import { distanceM, SPEED_OF_LIGHT_M_PER_S, wavelengthM, type Vector3 } from '../../core/antennas/geometry.js';
import { RecentValues } from '../../core/memo.js';
import { phasor } from '../../core/portable-math.js';
import { directionOf, dot, placeInRoom, plus, pointInFrame, type Frame } from '../../core/antennas/pose.js';
import type { Path } from '../../drivers/roles/scene.js';
import type { Bundle } from './bundle.js';
import { AT_REST } from './motion.js';
import { apertureAmplitude, isIsotropic, patternAmplitude } from './patterns.js';
import type { Movement, Route, SceneNode } from './scene.js';

/** One end of a straight line: an element of a node, or without one a point that scatters alike in all directions. */
interface End {
  readonly atM: Vector3;
  readonly node?: SceneNode;
}

/** What holds of a straight line at every frequency. */
interface Line {
  readonly lengthM: number;
  /** Of the patterns at both its ends. */
  readonly amplitude: number;
}

/** For each element at one end of a bundle, its line. Or the one element that the bundle belongs to. */
type Side = readonly Line[] | { readonly only: number; readonly of: number };

/** How a link's two nodes are moving at the time at which they stand where they do. */
export interface LinkMovement {
  readonly timeS: number;
  readonly from: Movement;
  readonly to: Movement;
}

const STILL_LINK: LinkMovement = { timeS: 0, from: AT_REST, to: AT_REST };

/** A frame belongs to one node, and the routes to and from that node need the same points. */
const placedElements = new RecentValues<Frame, readonly End[]>(4);

/** A route between two nodes as they now stand. The distances are worked out once, for all frequencies. */
export class TracedRoute {
  /** The envelope is delayed by the way between the arrays' centres, and the carrier by that between elements. */
  private readonly delayS: number;
  /** How fast the way between the centres grows. */
  private readonly lengtheningMPerS: number;
  private readonly sides: readonly { readonly departure: Side; readonly arrival: Side }[];

  constructor(
    private readonly route: Route,
    private readonly from: SceneNode,
    private readonly to: SceneNode,
    private readonly movement = STILL_LINK,
  ) {
    const { viaM, phaseOnly } = route;
    const turnM = viaM ?? to.frame.originM;
    const lengthM = distanceM(from.frame.originM, turnM) + distanceM(turnM, to.frame.originM);
    this.delayS = phaseOnly ? 0 : lengthM / SPEED_OF_LIGHT_M_PER_S;
    this.lengtheningMPerS =
      recessionMPerS(from, movement.from, turnM) + recessionMPerS(to, movement.to, viaM ?? from.frame.originM);

    const [senders, hearers] = [endsOf(from), endsOf(to)];
    const fan = (end: End, others: readonly End[]): Line[] => others.map((other) => lineBetween(end, other, route));
    // In the near field no one wavefront serves all elements, so each element of the smaller array gets a bundle.
    if (viaM) this.sides = [{ departure: fan({ atM: viaM }, senders), arrival: fan({ atM: viaM }, hearers) }];
    else if (senders.length <= hearers.length) {
      this.sides = senders.map((end, only) => ({
        departure: { only, of: senders.length },
        arrival: fan(end, hearers),
      }));
    } else {
      this.sides = hearers.map((end, only) => ({
        departure: fan(end, senders),
        arrival: { only, of: hearers.length },
      }));
    }
  }

  bundles(carrierHz: number, sampleRateHz: number): Omit<Bundle, 'key'>[] {
    // The distances hold the phase of this very time, so what the shift would have added since time 0 is taken off.
    const shiftHz = -this.lengtheningMPerS / wavelengthM(carrierHz);
    const still = this.gainAt(carrierHz);
    const gain = shiftHz === 0 ? still : times(still, phasor(-shiftHz * this.movement.timeS));
    return this.sides.map(({ departure, arrival }) => ({
      delaySamples: this.delayS * sampleRateHz,
      dopplerHz: this.route.dopplerHz + shiftHz,
      departure: this.responseOf(departure, carrierHz),
      arrival: scale(this.responseOf(arrival, carrierHz), gain),
    }));
  }

  /** The plane wave that stands for it: the directions at the arrays' centres, and the gain between their first elements. */
  path(carrierHz: number): Path {
    const { route, from, to, delayS } = this;
    const [{ departure, arrival, dopplerHz }] = this.bundles(carrierHz, 1);
    return {
      gain: times(valueAt(departure, 0), valueAt(arrival, 0)),
      delayS,
      dopplerHz,
      departure: directionOf(pointInFrame(from.frame, route.viaM ?? to.frame.originM)),
      arrival: directionOf(pointInFrame(to.frame, route.viaM ?? from.frame.originM)),
    };
  }

  private gainAt(carrierHz: number): Complex {
    const { gain, viaM, phaseOnly } = this.route;
    if (phaseOnly) return gain;
    // With Friis's loss on both lines, a point's factor makes the radar equation.
    const point = viaM ? Math.sqrt(4 * Math.PI) / wavelengthM(carrierHz) : 1;
    return times(gain, {
      re: point * apertureAmplitude(this.from, carrierHz) * apertureAmplitude(this.to, carrierHz),
      im: 0,
    });
  }

  /** Friis: √(G₁ G₂) · λ / (4π d) · exp(−j 2π d / λ). */
  private responseOf(side: Side, carrierHz: number): ComplexVector {
    if ('only' in side) return tabulate([side.of], (element) => ({ re: Number(element === side.only), im: 0 }));
    const response = complexArray([side.length]);
    for (let element = 0; element < side.length; element++) {
      const wavelengths = side[element].lengthM / wavelengthM(carrierHz);
      const amplitude = this.route.phaseOnly ? 1 : side[element].amplitude / (4 * Math.PI * wavelengths);
      setValue(response, element, phasor(-wavelengths, amplitude));
    }
    return response;
  }
}

/** How fast a node's centre moves away from a point. */
function recessionMPerS({ frame }: SceneNode, { velocityMPerS }: Movement, pointM: Vector3): number {
  const away = dot(velocityMPerS, plus(frame.originM, pointM, -1));
  return away === 0 ? 0 : away / distanceM(frame.originM, pointM);
}

function endsOf(node: SceneNode): readonly End[] {
  return placedElements.get(node.frame, () => placeInRoom(node.positionsM, node.frame).map((atM) => ({ atM, node })));
}

function lineBetween(a: End, b: End, { phaseOnly }: Route): Line {
  const lengthM = distanceM(a.atM, b.atM);
  if (phaseOnly) return { lengthM, amplitude: 1 };
  if (lengthM === 0) throw new RangeError(`"${b.node?.name}" stands at the very point of another part of the scene`);
  return { lengthM, amplitude: amplitudeTowards(a, b, lengthM) * amplitudeTowards(b, a, lengthM) };
}

function amplitudeTowards({ node, atM }: End, other: End, lengthM: number): number {
  return node && !isIsotropic(node) ? patternAmplitude(node, plus(other.atM, atM, -1), lengthM) : 1;
}
