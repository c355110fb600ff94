# An ideal digital circle of 12 elements, and two users who each reach it by one path at 0 dB.
name: circle
carrierHz: 2.4e9

devices:
  array:
    geometry: { kind: circle, elements: 12, radius: 0.9 }
    receiver: {}
  first:
    transmitter: {}
  second:
    transmitter: {}

scene:
  snrDb: 0
  paths:
    - { from: first, angleDeg: -120.3, elevationDeg: 30.4 }
    - { from: second, angleDeg: 25.6, elevationDeg: 45.2 }
