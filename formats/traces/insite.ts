/** Wireless InSite's propagation paths, `NAME.paths.tNNN_NN.rNNN.p2m`: one transmitter, and a set of receivers. */
import { basename } from 'node:path';
import { NumberLines } from '../number-lines.js';
import { peekText } from '../text.js';
import { faultOf, type Trace, type TracedLink, type TracedPath, type TraceSource } from './trace.js';

export function isInsite(bytes: Buffer, path: string): boolean {
  return /\.paths\..*\.p2m$/i.test(basename(path)) || /^[ \t]*Tx(-\w+)*-Rx[ \t]*$/m.test(peekText(bytes));
}

export function readInsite({ bytes, file }: TraceSource): Trace {
  const lines = new NumberLines(bytes, file, 'Give the .paths file as Wireless InSite wrote it.');
  const transmitter = Number(/\.t(\d+)_\d+\./.exec(basename(file.path))?.[1] ?? 1);
  const receivers = lines.count(lines.numbers('the number of receivers', 1)[0], 'the number of receivers');
  const links: TracedLink[] = [];
  while (links.length < receivers) {
    const [receiver, count] = lines.numbers("a receiver's number and its count of paths", 2);
    if (lines.count(count, 'the count of paths') > 0) lines.numbers("the receiver's power and delays", 3);
    const paths: TracedPath[] = [];
    while (paths.length < count) paths.push(readPath(lines));
    links.push({ transmitter, receiver, steps: () => [paths] });
  }
  lines.requireEnd(`its ${receivers} receivers`);
  if (links.some((link) => link.steps()[0].some(({ phaseDeg }) => phaseDeg === undefined))) {
    file.warn('NO_PHASES', 'holds no phases. The twin draws them at random in each trial.');
  }
  return { format: 'Wireless InSite', links, carrierPhase: 'included', receivedPowers: true };
}

function readPath(lines: NumberLines): TracedPath {
  const [, interactions, gainDb, ...rest] = lines.numbers('a path', 8, 9);
  const [delayS, arrivalTheta, arrivalPhi, departureTheta, departurePhi] = rest.slice(-5);
  const path = {
    gainDb,
    phaseDeg: rest.at(-6),
    delayS,
    dopplerHz: 0,
    departure: { thetaDeg: departureTheta, phiDeg: departurePhi },
    arrival: { thetaDeg: arrivalTheta, phiDeg: arrivalPhi },
  };
  const fault = faultOf(path);
  if (fault) throw lines.refusal(`has ${fault}.`);
  const points = lines.count(interactions, 'the count of interactions') + 2;
  lines.text("the path's description");
  for (let point = 0; point < points; point++) lines.numbers('a point of the path', 3);
  return path;
}
