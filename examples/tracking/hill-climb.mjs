/** A policy of your own: read the present beam and its neighbours, and move to the strongest. */
export default ({ z, definePolicy }) => ({
  policies: {
    'hill-climb': definePolicy({
      settings: z.strictObject({ strideSteps: z.number().positive().default(0.5) }),
      async track(link, { strideSteps }) {
        while (await link.nextUpdate()) {
          const { aim } = link;
          const moved = (axis, by) => aim.with(axis, aim[axis] + by);
          const aims = [aim, ...aim.flatMap((_, axis) => [moved(axis, -strideSteps), moved(axis, strideSteps)])];
          const powers = (await link.read(aims)).map(({ power }) => power);
          await link.steer(aims[powers.indexOf(Math.max(...powers))]);
        }
      },
    }),
  },
});
