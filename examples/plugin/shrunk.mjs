// An estimator of your own. beamrig calls the default export with its toolkit, so there is nothing to install.
export default ({ z, defineEstimator, conjugate, energy, multiply, scale }) => ({
  estimators: {
    // Least squares, shrunk towards zero by the share of its power that is noise.
    shrunk: defineEstimator({
      inputs: {
        pilotSnapshots: { axes: ['elements', 'pilots'], summary: 'What each element heard' },
        pilots: { axes: ['pilots'], summary: 'What was sent' },
      },
      // The procedure fills in the settings that the rig knows, such as this one.
      settings: z.strictObject({ pilotPower: z.number().positive().default(1) }),

      estimate({ pilotSnapshots, pilots }, { pilotPower }) {
        const [length] = pilots.shape;
        const correlation = multiply(pilotSnapshots, conjugate(pilots));
        const alongPilots = energy(correlation) / length;
        const noise = (energy(pilotSnapshots) - alongPilots) / (length - 1);
        const shrinkage = Math.max(0, 1 - noise / alongPilots);
        return { channel: scale(correlation, shrinkage / (length * Math.sqrt(pilotPower))) };
      },
    }),
  },
});
