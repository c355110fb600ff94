/**
 * The patterns of OpenRIS's eleven beams, which its data set does not hold. They are inferred: its author's greedy rule,
 * column by column, for 16 × 16 elements at 3.5 GHz with both antennas 100 m away. Some bits may be wrong.
 */
const SIDE = 16;
const PITCH_M = 0.03;
const RANGE_M = 100;
const WAVELENGTH_M = 3e8 / 3.5e9;
const TRANSMITTER_DEG = 120;

/** By the angle that each aims at, as `fit --patterns` takes them. */
export function openRisPatterns() {
  const targetsDeg = Array.from({ length: 11 }, (_, beam) => 15 * (beam + 1));
  return Object.fromEntries(targetsDeg.map((targetDeg) => [targetDeg, { codes: greedyCodes(targetDeg) }]));
}

function greedyCodes(targetDeg) {
  const codes = Array.from({ length: SIDE }, () => []);
  let [re, im] = [0, 0];
  for (let column = 0; column < SIDE; column++) {
    for (let row = 0; row < SIDE; row++) {
      const [inM, outM] = [TRANSMITTER_DEG, targetDeg].map((angleDeg) => distanceM(angleDeg, row, column));
      const radians = (-2 * Math.PI * (inM + outM)) / WAVELENGTH_M;
      const [x, y] = [Math.cos(radians) / (inM * outM), Math.sin(radians) / (inM * outM)];
      const sign = re * x + im * y > 0 ? 1 : -1;
      [re, im] = [re + sign * x, im + sign * y];
      // The rule has its last column on the side of 0°, which in the rig is the left.
      codes[row][SIDE - 1 - column] = sign > 0 ? 0 : 1;
    }
  }
  return codes;
}

function distanceM(angleDeg, row, column) {
  const [x, y] = [column, row].map((index) => (index + 1 - (SIDE - 1) / 2) * PITCH_M);
  const radians = (angleDeg * Math.PI) / 180;
  return Math.hypot(RANGE_M * Math.cos(radians) - x, y, RANGE_M * Math.sin(radians));
}
