# Beam sweeps of one path from a random angle, for data_set.py.
name: data-set
rig: ../rigs/hybrid-64.yaml
procedure: beam-sweep
settings: { codebook: dft, snapshots: 8 }
scene: { paths: 1 }
sweep:
  scene.snrDb: [-10, 0, 10]
trials: 200
