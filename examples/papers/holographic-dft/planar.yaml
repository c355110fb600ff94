# Past the paper: square arrays, by a 2-D FFT.
name: holographic-planar
rig: ../../rigs/dense-64.yaml
procedure: holographic
settings: { pastBlocks: 20, blocks: 5, heldOutPilots: 0 }
scene: { angleDeg: 20, elevationDeg: -30, elevationSpreadDeg: 10 }
sweep:
  - { devices.array.geometry: { kind: planar, rows: 4, columns: 4, spacing: 0.25 } }
  - { devices.array.geometry: { kind: planar, rows: 8, columns: 8, spacing: 0.25 } }
  - { devices.array.geometry: { kind: planar, rows: 12, columns: 12, spacing: 0.25 } }
  - { devices.array.geometry: { kind: planar, rows: 16, columns: 16, spacing: 0.25 } }
trials: 30
estimators:
  - { use: holographic, label: ls, method: ls }
  - { use: holographic, label: mmse, method: mmse, data: known }
  - { use: holographic, label: dft, method: dft, data: known }
  - { use: holographic, label: iso, method: iso, data: known }
  - { use: holographic, label: dft-learnt, method: dft }
metrics: [nmse]
keep: metrics
