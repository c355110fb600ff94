# Fig. 2: the bound on the dictionary's Kruskal rank, when every element trains.
name: wideband-covariance-fig2
rig: ../../rigs/downlink-200.yaml
procedure: ruler-training
settings: { ruler: { kind: full }, blocks: 1 }
sweep:
  estimators.training-rank.grid: [100, 150, 200, 300, 400, 600, 800]
  devices.array.geometry.elements: [50, 100, 200]
estimators: [training-rank]
metrics: [kruskalBound]
keep: metrics
