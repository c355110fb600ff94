# Stands in for a bench: the rig ris-nominal.yaml, with faults under `twin` that a fit has to find.
name: ris-flawed
carrierHz: 5.5e9
seed: 1

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: [0.02, 0.013] }
    surface: { bits: 2 }
    pose: { positionM: [0, 0, 0] }
    twin:
      states:
        - { gainDb: -0.5, phaseDeg: 15 }
        - { gainDb: -3, phaseDeg: 68 }
        - { gainDb: -1, phaseDeg: 203 }
        - { gainDb: -2, phaseDeg: 255 }
      neighbourCoupling: { row: { gainDb: -21, phaseDeg: 58 }, column: { gainDb: -17, phaseDeg: 102 } }
      gainErrorDb: 0.5
      phaseErrorDeg: 5
      stuckElements:
        - { element: 18, code: 0 }
        - { element: 77, code: 3 }
        - { element: 130, code: 1 }
        - { element: 131, code: 2 }
        - { element: 240, code: 0 }
  analyser:
    meter: { quantity: s21 }
    pose: { positionM: [1, 0, 1.7] }
    twin: { pose: { positionM: [1.08, 0.1, 1.66] } }
    source:
      pose: { positionM: [-0.5, 0, 1.9] }

scene: { kind: room, noiseDbm: -75, directLossDb: 28 }
