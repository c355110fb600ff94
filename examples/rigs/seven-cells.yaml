# An ideal digital base station, ten users of its own, and ten in each of six neighbouring cells.
# A user's name starts with its cell's, and the k-th user of every cell sends the same pilot.
name: seven-cells
carrierHz: 2e9
sampleRateHz: 10e6

devices:
  array:
    geometry: { kind: line, elements: 70, spacing: 0.5 }
    receiver: { synchronized: true }
  home-0: { transmitter: {} }
  home-1: { transmitter: {} }
  home-2: { transmitter: {} }
  home-3: { transmitter: {} }
  home-4: { transmitter: {} }
  home-5: { transmitter: {} }
  home-6: { transmitter: {} }
  home-7: { transmitter: {} }
  home-8: { transmitter: {} }
  home-9: { transmitter: {} }
  a-0: { transmitter: {} }
  a-1: { transmitter: {} }
  a-2: { transmitter: {} }
  a-3: { transmitter: {} }
  a-4: { transmitter: {} }
  a-5: { transmitter: {} }
  a-6: { transmitter: {} }
  a-7: { transmitter: {} }
  a-8: { transmitter: {} }
  a-9: { transmitter: {} }
  b-0: { transmitter: {} }
  b-1: { transmitter: {} }
  b-2: { transmitter: {} }
  b-3: { transmitter: {} }
  b-4: { transmitter: {} }
  b-5: { transmitter: {} }
  b-6: { transmitter: {} }
  b-7: { transmitter: {} }
  b-8: { transmitter: {} }
  b-9: { transmitter: {} }
  c-0: { transmitter: {} }
  c-1: { transmitter: {} }
  c-2: { transmitter: {} }
  c-3: { transmitter: {} }
  c-4: { transmitter: {} }
  c-5: { transmitter: {} }
  c-6: { transmitter: {} }
  c-7: { transmitter: {} }
  c-8: { transmitter: {} }
  c-9: { transmitter: {} }
  d-0: { transmitter: {} }
  d-1: { transmitter: {} }
  d-2: { transmitter: {} }
  d-3: { transmitter: {} }
  d-4: { transmitter: {} }
  d-5: { transmitter: {} }
  d-6: { transmitter: {} }
  d-7: { transmitter: {} }
  d-8: { transmitter: {} }
  d-9: { transmitter: {} }
  e-0: { transmitter: {} }
  e-1: { transmitter: {} }
  e-2: { transmitter: {} }
  e-3: { transmitter: {} }
  e-4: { transmitter: {} }
  e-5: { transmitter: {} }
  e-6: { transmitter: {} }
  e-7: { transmitter: {} }
  e-8: { transmitter: {} }
  e-9: { transmitter: {} }
  f-0: { transmitter: {} }
  f-1: { transmitter: {} }
  f-2: { transmitter: {} }
  f-3: { transmitter: {} }
  f-4: { transmitter: {} }
  f-5: { transmitter: {} }
  f-6: { transmitter: {} }
  f-7: { transmitter: {} }
  f-8: { transmitter: {} }
  f-9: { transmitter: {} }

scene:
  kind: multi-cell
  crossPower: 0.05
  snrDb: 10
