/** The surface's sixteen elements are all the path there is, so the level follows the sum of their signs. */
export const surfaceRig = ({ ris, generator } = {}) => ({
  carrierHz: 5.8e9,
  devices: {
    generator: {
      transmitter: {},
      pose: { positionM: [0, 0, 50] },
      limits: { powerDbm: 10, frequencyHz: [5.7e9, 5.9e9] },
      ...generator,
    },
    ris: { geometry: { kind: 'planar', rows: 4, columns: 4, spacing: 0.5 }, surface: { bits: 1 }, pose: {}, ...ris },
    sensor: { meter: { quantity: 'power' }, pose: { positionM: [0, 0, 60] } },
  },
  scene: { kind: 'room', noiseDbm: -250, directLossDb: 300 },
});
export const flipped = (count) => Array.from({ length: 16 }, (_, element) => Number(element < count));
export const lossDb = (count) => 20 * Math.log10(Math.abs(16 - 2 * count) / 16);
