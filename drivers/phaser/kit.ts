/** The Phaser mixes down to this, from an oscillator above the carrier, and the Pluto listens there. */
export const IF_HZ = 2.2e9;
