// Rolls the library's types into the one file that ships. It holds only what the exports can reach, and nothing marked
// @internal, so a user's compiler needs no types but zod's.
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const SILENT = { default: { logLevel: 'none' } };

/** @returns the same types without their comments, in a fixed order */
export function rollUpDeclarations() {
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: 'dist/index.d.ts',
      compiler: { tsconfigFilePath: 'tsconfig.json' },
      newlineKind: 'lf',
      dtsRollup: { enabled: true, untrimmedFilePath: 'dist/beamrig.d.ts' },
      apiReport: {
        enabled: true,
        reportFolder: 'dist',
        reportTempFolder: 'dist',
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: SILENT,
        tsdocMessageReporting: SILENT,
      },
    },
  });
  const { succeeded } = Extractor.invoke(config, {
    localBuild: true,
    messageCallback: (message) => (message.handled = message.logLevel !== 'error'),
  });
  if (!succeeded) throw new Error("The library's types could not be rolled up.");
  const [, declarations] = readFileSync('dist/beamrig.api.md', 'utf8').split(/^```.*\n/m);
  const leaked = declarations.match(/^const \w+(?=: z\.)/m);
  if (leaked) throw new Error(`An export's type is inferred from "${leaked}". Write it out as an interface.`);
  return declarations.replace(/^ *\/\/.*\n/gm, '').trim();
}
