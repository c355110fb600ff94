# A TMYTEK BBox Lite that receives, and a TMYTEK RIS, measured with a network analyser. Check the sizes on your units.
# No device has a link, so all are simulated. Try: beamrig run examples/ris-search.yaml --rig examples/rigs/tmytek.yaml
name: tmytek
carrierHz: 28e9

devices:
  ris:
    # link: { kind: stdio, command: [python3, ../adapters/tmytek.py, ris, --serial, SERIAL] }
    geometry: { kind: planar, rows: 32, columns: 32, spacing: 0.5 }
    pose: { positionM: [0, 0, 0] }
    surface: { bits: 1, settleS: 0.01 }
  bbox:
    # link:
    #   kind: stdio
    #   command: [python3, ../adapters/tmytek.py, bbox, --serial, SERIAL, --mode, rx, --frequency-ghz, 28]
    geometry: { kind: line, elements: 4, spacing: 0.5 }
    pose: { positionM: [1, 0, 2], facingM: [0, 0, 0] }
    beamformer: { phaseBits: 6 }
  analyser:
    meter: { quantity: s21, behind: bbox }
    pose: { positionM: [1, 0, 2] }
    source: { pose: { positionM: [0, -0.2, 1], facingM: [0, 0, 0] } }

scene:
  kind: room
  noiseDbm: -100
  directBlocked: true
