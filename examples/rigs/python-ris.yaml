# An Open Source RIS behind the MQTT script of Python_RIS, between the horns of a Keysight PNA.
# No device has a link, so all are simulated. Try: beamrig run examples/ris-search.yaml --rig THIS_FILE
name: python-ris
carrierHz: 5.53e9

devices:
  ris:
    driver: python-ris
    # link: { kind: mqtt, url: 'mqtt://192.0.2.20:1883', topic: topic, replyTopics: [topic/pattern, topic/Params] }
    pose: { positionM: [0, 0, 0] }
  analyser:
    driver: scpi-network-analyser
    # link: { kind: tcp, host: 192.0.2.11, port: 5025 }
    dialect: keysight
    rangeHz: [10e6, 26.5e9]
    rangeDbm: [-30, 10]
    source: { pose: { positionM: [-1, 0, 2], facingM: [0, 0, 0] } }
    pose: { positionM: [2, 0, 2], facingM: [0, 0, 0] }

scene:
  kind: room
  noiseDbm: -85
  directLossDb: 30
