# The array of ideal-64.yaml with an RF chain behind every element.
name: ideal-64-digital
carrierHz: 28e9
sampleRateHz: 10e6

devices:
  array:
    geometry: { kind: line, elements: 64, spacing: 0.5 }
    receiver: { synchronized: true }
  user:
    transmitter: { powerDbm: 0 }

scene:
  kind: multipath
  paths: 4
  rangeDeg: [-60, 60]
  snrDb: -10
