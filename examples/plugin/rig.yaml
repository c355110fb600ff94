# A fully digital array: an RF chain behind each of 32 elements.
carrierHz: 3.5e9
devices:
  array:
    geometry: { kind: line, elements: 32, spacing: 0.5 }
    receiver: { synchronized: true }
  user:
    transmitter: {}
scene: { paths: 3 }
