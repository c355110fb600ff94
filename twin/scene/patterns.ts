/** How strongly a node's elements meet a wave, and from where once a positioner has turned them. */
import { times } from '../../core/complex.js';
import { unitVector, wavelengthM, type Direction } from '../../core/antennas/geometry.js';
import { exp, log } from '../../core/portable-math.js';
import { directionOf, vectorInFrame, vectorInRoom } from '../../core/antennas/pose.js';
import type { Path } from '../../drivers/roles/scene.js';
import type { SceneNode } from './scene.js';

/** The amplitude of a cos^q power pattern, relative to its peak. */
function taper(exponent: number, cosine: number): number {
  return cosine > 0 ? exp((exponent / 2) * log(cosine)) : 0;
}

function antennaAmplitude({ patternExponent, cellAreaM2 }: SceneNode, cosine: number): number {
  if (patternExponent === undefined) return 1;
  return taper(patternExponent, cosine) * (cellAreaM2 === undefined ? Math.sqrt(2 * (patternExponent + 1)) : 1);
}

/** The root of an element's gain at the cosine of the angle from its axis, apart from `apertureAmplitude`. */
export function patternAmplitude(node: SceneNode, cosine: number): number {
  return node.cellAreaM2 === undefined ? antennaAmplitude(node, cosine) : taper(node.patternExponent ?? 1, cosine);
}

/** A surface's cell has the gain of its area, 4π A / λ². With that and cos θ, a large uniform surface is a mirror. */
export function apertureAmplitude({ cellAreaM2 }: SceneNode, carrierHz: number): number {
  return cellAreaM2 === undefined ? 1 : Math.sqrt(4 * Math.PI * cellAreaM2) / wavelengthM(carrierHz);
}

/** A scene draws plane waves for nodes at rest and with no pattern. This is one as the real nodes meet it. */
export function asMounted(path: Path, from: SceneNode, to: SceneNode): Path {
  if (isPlain(from) && isPlain(to)) return path;
  const [departure, arrival] = [afterTurning(from, path.departure), afterTurning(to, path.arrival)];
  const amplitude = antennaAmplitude(from, unitVector(departure)[2]) * antennaAmplitude(to, unitVector(arrival)[2]);
  return { ...path, departure, arrival, gain: times(path.gain, { re: amplitude, im: 0 }) };
}

/** The same for a path between isotropic antennas, with its loss. A surface's cells then act as they do in the room. */
export function withRealGains(path: Path, from: SceneNode, to: SceneNode, carrierHz: number): Path {
  const [departure, arrival] = [afterTurning(from, path.departure), afterTurning(to, path.arrival)];
  const amplitudeOf = (node: SceneNode, direction: Direction): number =>
    patternAmplitude(node, unitVector(direction)[2]) * apertureAmplitude(node, carrierHz);
  const amplitude = amplitudeOf(from, departure) * amplitudeOf(to, arrival);
  return { ...path, departure, arrival, gain: times(path.gain, { re: amplitude, im: 0 }) };
}

function isPlain({ frame, restFrame, patternExponent }: SceneNode): boolean {
  return frame === restFrame && patternExponent === undefined;
}

function afterTurning({ frame, restFrame }: SceneNode, direction: Direction): Direction {
  if (frame === restFrame) return direction;
  return directionOf(vectorInFrame(frame, vectorInRoom(restFrame, unitVector(direction))));
}
