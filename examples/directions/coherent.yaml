# The same two paths carry one user's signal, with the gains 1 and j.
rig: panel-rig.yaml
procedure: find-directions
settings: { snapshots: 200 }
scene:
  paths:
    - { from: first, angleDeg: -20.3, elevationDeg: 10.4 }
    - { from: first, angleDeg: 25.6, elevationDeg: 35.2, phaseDeg: 90 }
trials: 200
estimators:
  - { use: music, sources: 2, subarray: [6, 6] }
  - { use: esprit, sources: 2, subarray: [6, 6] }
  - { use: ml-directions, sources: 2 }
metrics: [directionErrorDeg]
keep: metrics
