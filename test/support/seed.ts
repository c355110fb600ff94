import fc from 'fast-check';

fc.configureGlobal({ seed: 20_240_421, numRuns: 100 });
