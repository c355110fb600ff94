# MUSIC with the response that measure-response.yaml gave, and with the ideal geometry, on the same snapshots.
# First: beamrig run examples/directions/measure-response.yaml
# First: beamrig export latest --result manifold --out examples/directions/response.npz
rig: turntable-rig.yaml
procedure: find-directions
settings: { snapshots: 200, manifold: response.npz }
scene: { snrDb: 10, paths: 1, fading: none, rangeDeg: [-50, 50], elevationRangeDeg: [-30, 30] }
trials: 50
estimators:
  - { use: music, label: response, sources: 1 }
  - { use: music, label: ideal, data: geometry, sources: 1 }
metrics: [directionErrorDeg]
