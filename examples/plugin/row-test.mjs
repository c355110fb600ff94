// A procedure of your own, with its metric: flips one row of a surface, to see whether that row still switches.
export default ({ z, defineMetric, defineProcedure, change, complexArray, decodeSamples, tagged }) => ({
  procedures: {
    'row-test': defineProcedure({
      settings: z.strictObject({ row: z.int().min(0).default(0).describe('From the bottom') }),
      defaults: { estimators: [], metrics: ['changeDb'] },

      // What this returns is the setup: plain data, which is logged.
      prepare: ({ settings, roles }) => ({
        row: settings.row,
        surface: roles.one('surface'),
        source: roles.one('transmitter'),
        meter: roles.one('meter'),
      }),

      async measure(run, { row, surface, source, meter }) {
        const { rows, columns } = surface.spec.geometry;
        const plain = new Array(rows * columns).fill(0);
        const flipped = plain.slice().fill(1, row * columns, (row + 1) * columns);
        await run.transmit(source, complexArray([1, 1], Float64Array.of(1, 0))); // a bare carrier
        await run.sequence('plain', [[change(surface, { codes: plain })]], { meter });
        await run.sequence('flipped', [[change(surface, { codes: flipped })]], { meter });
      },

      // One dataset, with no arrays for estimators. Its references go to the metrics.
      provides: () => ({ readings: [] }),
      assemble(captures) {
        const levelOf = (tag) => decodeSamples(tagged(captures, tag)[0]).data[0];
        const references = { plainDbm: levelOf('plain'), flippedDbm: levelOf('flipped') };
        return { readings: { inputs: {}, settings: {}, references } };
      },
    }),
  },

  metrics: {
    changeDb: defineMetric({
      title: 'Change of power (dB)',
      statistic: 'mean',
      axis: 'linear',
      needs: { result: [], reference: ['plainDbm', 'flippedDbm'] },
      score: ({ reference }) => ({ value: reference.flippedDbm - reference.plainDbm }),
    }),
  },
});
