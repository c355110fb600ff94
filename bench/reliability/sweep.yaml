rig: rig.yaml
procedure: beam-sweep
settings: { snapshots: 128, codebook: { kind: oversampled, factor: 4 } }
sweep:
  scene.snrDb: [10, 20]
