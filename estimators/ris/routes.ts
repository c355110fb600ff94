/** Tells the paths by way of the surface from the direct ones. */
import { complexArray } from '../../core/arrays.js';
import { fitPaths, type Family, type MultipathFit } from './multipath.js';
import { recordingOf, type Recording } from './refine.js';
import { Searcher } from './search.js';
import type { ZcSageSettings } from './settings.js';
import { signatureAt, type Component } from './signature.js';
import { offTraining, whileOff } from './training.js';

export function fitRoutes(recording: Recording, settings: ZcSageSettings): MultipathFit {
  const searcher = new Searcher(recording);
  return searcher.withSurfacePaths(settings.angleOversampling, separatesByPatterns(settings), (search) =>
    fitBeside({ route: 'ris', count: settings.paths, search }, searcher, recording, settings),
  );
}

function separatesByPatterns({ directPaths, separateDirect }: ZcSageSettings): boolean {
  return directPaths !== 0 && separateDirect === 'patterns';
}

/** Algorithm 4 where the surface can be switched off. Otherwise both routes compete for the same symbols. */
function fitBeside(ris: Family, searcher: Searcher, recording: Recording, settings: ZcSageSettings): MultipathFit {
  const { directPaths } = settings;
  if (directPaths === 0) return fitPaths(recording, [ris], [], settings);
  if (separatesByPatterns(settings))
    return fitPaths(recording, [ris, directFamily(searcher, directPaths)], [], settings);

  const alone = fitWhileOff(recording, settings);
  const known = alone.components.map(({ point, gain }): Component => ({
    ...signatureAt(recording.training, point),
    gain,
  }));
  // Searched again over all symbols, a direct path loses any Doppler alias that the off symbols alone allow.
  const again = settings.refine === 'joint' && known.length > 0 ? [directFamily(searcher, known.length)] : [];
  const fit = fitPaths(recording, [...again, ris], known, settings);
  return { ...fit, converged: fit.converged && alone.converged };
}

function directFamily(searcher: Searcher, count: Family['count']): Family {
  return { route: 'direct', count, search: searcher.forDirectPaths() };
}

function fitWhileOff({ training, samples }: Recording, settings: ZcSageSettings): MultipathFit {
  const off = offTraining(training);
  const shape = [off.times.length * off.weights.shape[1], off.windowSamples] as const;
  const recording = recordingOf(off, complexArray(shape, whileOff(training, samples)));
  if (recording.energy === 0) return { components: [], rss: 0, converged: true, cycles: 0 };
  return fitPaths(recording, [directFamily(new Searcher(recording), settings.directPaths)], [], settings);
}
