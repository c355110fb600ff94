# A 16 × 16 one-bit surface on a turntable, lit by a horn that turns with it, and a network analyser.
# The states are those published for the Open Source RIS. No device has a link, so all are simulated.
name: ris-chamber
carrierHz: 5.53e9
seed: 1

devices:
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: [0.02, 0.013] }
    pose: { positionM: [0, 0, 0] }
    surface:
      bits: 1
      settleS: 0.001
      frequenciesHz: [5.15e9, 5.4e9, 5.53e9, 5.65e9, 5.875e9]
      states:
        - { gainDb: [-1.75, -3.59, -5.11, -4.57, -1.89], phaseDeg: [-57.5, -111.2, -170.1, 132.5, 75.4] }
        - { gainDb: [-4.78, -2.15, -1.82, -1.95, -3.19], phaseDeg: [47.5, 18.8, 9.3, 1.3, -16.7] }
    twin: { phaseErrorDeg: 5, stuckShare: 0.01 }
  analyser:
    meter: { quantity: s21, spanHz: 700e6, points: 51, bandwidthHz: 1000 }
    pose: { positionM: [0, 0, 3], facingM: [0, 0, 0] }
    twin: { patternExponent: 12 }
    source:
      pose: { positionM: [0, -0.2, 0.7], facingM: [0, 0, 0] }
      twin: { patternExponent: 12, surveyErrorM: 0.003 }
  table:
    positioner: { azimuthDeg: [-100, 100], settleS: 0.5, carries: [ris, analyser.source] }
    twin: { backlashDeg: 0.2 }

scene:
  kind: room
  noiseDbm: -80
  scatterers: [{ positionM: [1.5, 0, -2], rcsDbsm: 0 }]
