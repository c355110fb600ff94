# A generator, a 16 × 16 one-bit surface and a power meter, with a wall in the direct path.
# No device has a link, so all are simulated.
name: ris-room
carrierHz: 5.53e9
seed: 1

devices:
  generator:
    transmitter: { powerDbm: 10 }
    pose: { positionM: [-0.8, 0, 1.2], facingM: [0, 0, 0] }
    twin: { patternExponent: 6, surveyErrorM: 0.01 }
  ris:
    geometry: { kind: planar, rows: 16, columns: 16, pitchM: [0.02, 0.013] }
    pose: { positionM: [0, 0, 0] }
    surface:
      bits: 1
      settleS: 0.001
      states: [{ gainDb: -5.1, phaseDeg: -170 }, { gainDb: -1.8, phaseDeg: 9 }]
    twin: { phaseErrorDeg: 5, stuckShare: 0.01 }
  sensor:
    meter: { quantity: power, bandwidthHz: 1000 }
    pose: { positionM: [0.1, 0.25, 0.7] }
    twin: { readingErrorDb: 0.02 }

scene:
  kind: room
  noiseDbm: -70
  directLossDb: 25
  clutter: { points: 20, rcsDbsm: -25, cornersM: [[-3, -1, 0.5], [3, 2, 5]] }
