# Runs a procedure from a plugin. Flipping one row of eight leaves 6/8 of the field, which is −2.5 dB.
rig: detector-rig.yaml
plugins: row-test.mjs
procedure: row-test
sweep:
  settings.row: { from: 0, to: 7, step: 1 }
