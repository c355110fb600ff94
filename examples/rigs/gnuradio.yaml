# One GNU Radio flowgraph that sends and receives: docs/hardware/gnuradio.md.
# As it stands, it is simulated. Start examples/gnuradio/radio.grc and give it its link; the scene then does nothing.
name: gnuradio
carrierHz: 2.45e9
sampleRateHz: 1e6

devices:
  radio:
    driver: gnuradio
    # link: { kind: tcp, host: 127.0.0.1, port: 8080 }
    transmitter: { powerDbm: -10, gainDb: 0, fullScaleDbm: 0 }
    receiver: { gainDb: 0 }
    twin: { clockErrorPpm: 1, startSpreadS: 1 }

scene:
  kind: multipath
  paths: [{ angleDeg: 0 }]
  snrDb: 30
