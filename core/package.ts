import { createRequire } from 'node:module';
import { dirname } from 'node:path';

// The package's own name finds its manifest from the source and from the build alike.
const require = createRequire(import.meta.url);

export const packageFolder = dirname(require.resolve('beamrig/package.json'));
export const { version, description } = require('beamrig/package.json') as Record<'version' | 'description', string>;
