# Beyond the paper: square arrays, by a 2-D FFT.
name: holographic-planar
rig: ../../rigs/dense-64.yaml
procedure: holographic
settings: { pastBlocks: 20, blocks: 5, heldOutPilots: 0 }
scene: { angleDeg: 20, elevationDeg: -30, elevationSpreadDeg: 10 }
devices: { array: { geometry: { kind: planar, rows: 4, columns: 4, spacing: 0.25 } } }
sweep:
  - { devices.array.geometry.rows: 4, devices.array.geometry.columns: 4 }
  - { devices.array.geometry.rows: 8, devices.array.geometry.columns: 8 }
  - { devices.array.geometry.rows: 12, devices.array.geometry.columns: 12 }
  - { devices.array.geometry.rows: 16, devices.array.geometry.columns: 16 }
trials: 20
estimators:
  - { use: holographic, label: ls, method: ls }
  - { use: holographic, label: mmse, method: mmse, data: known }
  - { use: holographic, label: dft, method: dft, data: known }
  - { use: holographic, label: iso, method: iso, data: known }
  - { use: holographic, label: dft-learnt, method: dft }
metrics: [nmse]
keep: metrics
