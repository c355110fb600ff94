# On a twin with the measured shifters: a codebook that takes the codes as even steps, and one from their true table.
name: shifter
rig: shifter-rig.yaml
procedure: beam-sweep
settings: { codebook: { kind: steered, stepDeg: 0.5 }, snapshots: 64 }
sweep:
  devices.array.codeTable: [null, { files: shifter/V*.s2p, control: [0, 22] }]
trials: 40
metrics: [bestPowerDbfs, pointingErrorDeg]
