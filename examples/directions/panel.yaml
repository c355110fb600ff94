# Each estimator's error beside the Cramér-Rao bound, for two uncorrelated sources.
rig: panel-rig.yaml
procedure: find-directions
settings: { snapshots: 200 }
trials: 200
estimators:
  - { use: bartlett, sources: 2 }
  - { use: capon, sources: 2 }
  - { use: music, sources: 2 }
  - { use: esprit, sources: 2 }
  - { use: ml-directions, sources: 2 }
metrics: [directionErrorDeg]
keep: metrics
