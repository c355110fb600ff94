#!/usr/bin/env node

// Reading the maps takes time, and only a stack trace needs them.
if (process.argv.includes('--verbose')) process.setSourceMapsEnabled(true);

if (process.getBuiltinModule('node:fs').existsSync(new URL(import.meta.resolve('#command')))) {
  await import('#command');
} else {
  console.error('beamrig is not built yet. Run "npm install" in its folder.');
  process.exitCode = 1;
}
