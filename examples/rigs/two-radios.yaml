# One antenna at each end, and nothing shared: the receiver starts at any moment, and its crystal is 2 ppm fast.
name: two-radios
carrierHz: 28e9
sampleRateHz: 10e6

devices:
  sender:
    transmitter: { powerDbm: 0 }
  listener:
    receiver: { synchronized: false }
    twin: { clockErrorPpm: 2, startSpreadS: 0.001 }

scene:
  kind: multipath
  paths: [{ angleDeg: 0 }]
  snrDb: 17
