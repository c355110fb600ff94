// An estimator of your own: least squares, shrunk towards zero by the share of its power that is noise.
// beamrig calls the default export with its toolkit, so there is nothing to install.
export default ({
  z,
  defineEstimator,
  adjoint,
  conjugate,
  energy,
  leastSquares,
  multiply,
  reshape,
  scale,
  slices,
  stack,
}) => ({
  estimators: {
    shrunk: defineEstimator({
      inputs: {
        pilotSweep: { axes: ['steps', 'chains', 'pilotLength'], summary: 'What each RF chain heard' },
        pilotCombiners: { axes: ['steps', 'elements', 'chains'], summary: 'The weights, as applied' },
        pilots: { axes: ['pilotLength'], summary: 'What was sent' },
      },
      // The procedure fills in the settings that the rig knows, such as this one.
      settings: z.strictObject({ pilotPower: z.number().positive().default(1) }),

      estimate({ pilotSweep, pilotCombiners, pilots }, { pilotPower }) {
        const [steps, elements, chains] = pilotCombiners.shape;
        const [length] = pilots.shape;
        const beams = reshape(stack(slices(pilotCombiners).map(adjoint)), [steps * chains, elements]);
        const correlation = multiply(reshape(pilotSweep, [steps * chains, length]), conjugate(pilots));
        const channel = leastSquares(beams, correlation);
        if (!channel) throw new Error('The beams do not span the array. Give it "data: ls".');

        const alongPilots = energy(correlation) / length;
        const noise = (energy(pilotSweep) - alongPilots) / (length - 1);
        const shrinkage = Math.max(0, 1 - noise / alongPilots);
        return { channel: scale(channel, shrinkage / (length * Math.sqrt(pilotPower))) };
      },
    }),
  },
});
