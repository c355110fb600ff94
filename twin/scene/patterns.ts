/** How strongly a node's elements meet a wave, and from where once a positioner has turned them. */
import { times } from '../../core/complex.js';
import { unitVector, wavelengthM, type Direction, type Vector3 } from '../../core/antennas/geometry.js';
import { exp, log } from '../../core/portable-math.js';
import { directionOf, dot, vectorInFrame, vectorInRoom } from '../../core/antennas/pose.js';
import type { Path } from '../../drivers/roles/scene.js';
import { isSurface, type SceneNode } from './scene.js';

/** The amplitude of a cos^q power pattern, relative to its peak. */
function taper(exponent: number, cosine: number): number {
  return cosine > 0 ? exp((exponent / 2) * log(cosine)) : 0;
}

/** With no pattern and no exponent of its own, an antenna is isotropic, and a surface's cell has `cellExponent`. */
function cosineAmplitude(node: SceneNode, cosine: number, cellExponent?: number): number {
  const { pattern, patternExponent = isSurface(node) && !pattern ? cellExponent : undefined } = node;
  if (patternExponent === undefined) return 1;
  return taper(patternExponent, cosine) * (isSurface(node) || pattern ? 1 : Math.sqrt(2 * (patternExponent + 1)));
}

export function isIsotropic(node: SceneNode): boolean {
  return node.patternExponent === undefined && !node.pattern && !isSurface(node);
}

/** The root of an element's gain along a way through the room, apart from `apertureAmplitude`. */
export function patternAmplitude(node: SceneNode, wayM: Vector3, lengthM: number): number {
  const { frame, pattern } = node;
  return cosineAmplitude(node, dot(frame.axes[2], wayM) / lengthM, 1) * (pattern?.(vectorInFrame(frame, wayM)) ?? 1);
}

/** A surface's cell has the gain of its area, 4π A / λ². With that and cos θ, a large uniform surface is a mirror. */
export function apertureAmplitude({ cellAreaM2 }: SceneNode, carrierHz: number): number {
  return cellAreaM2 === undefined ? 1 : Math.sqrt(4 * Math.PI * cellAreaM2) / wavelengthM(carrierHz);
}

/** A scene draws plane waves for nodes at rest and with no pattern. This is one as the real nodes meet it. */
export function asMounted(path: Path, from: SceneNode, to: SceneNode): Path {
  if (isPlain(from) && isPlain(to)) return path;
  return weighted(path, from, to, (node, towards) => cosineAmplitude(node, towards[2]));
}

/** The same for a path between isotropic antennas, with its loss. A surface's cells then act as they do in the room. */
export function withRealGains(path: Path, from: SceneNode, to: SceneNode, carrierHz: number): Path {
  const amplitudeOf = (node: SceneNode, towards: Vector3): number =>
    cosineAmplitude(node, towards[2], 1) * apertureAmplitude(node, carrierHz);
  return weighted(path, from, to, amplitudeOf);
}

function weighted(
  path: Path,
  from: SceneNode,
  to: SceneNode,
  amplitudeOf: (node: SceneNode, towards: Vector3) => number,
): Path {
  const [departure, arrival] = [afterTurning(from, path.departure), afterTurning(to, path.arrival)];
  const atEnd = (node: SceneNode, towards: Vector3): number =>
    amplitudeOf(node, towards) * (node.pattern?.(towards) ?? 1);
  const amplitude = atEnd(from, unitVector(departure)) * atEnd(to, unitVector(arrival));
  return { ...path, departure, arrival, gain: times(path.gain, { re: amplitude, im: 0 }) };
}

function isPlain({ frame, restFrame, patternExponent, pattern }: SceneNode): boolean {
  return frame === restFrame && patternExponent === undefined && !pattern;
}

function afterTurning({ frame, restFrame }: SceneNode, direction: Direction): Direction {
  if (frame === restFrame) return direction;
  return directionOf(vectorInFrame(frame, vectorInRoom(restFrame, unitVector(direction))));
}
