// A device of your own: a logarithmic power detector on a microcontroller, and its twin.
// It answers the line "ID?" with "DETECTOR serial", and "MV?" with its output in millivolts.
const TWIN_SERIAL = 'twin';
const READING = { spanHz: 0, points: 1, bandwidthHz: 1000, powerDbm: 0 };

export default ({ z, defineDriver, defineEmulator, Dialogue, BadReply, lineByLine, nowS, powerReading }) => ({
  drivers: {
    detector: defineDriver({
      settings: z.strictObject({ slopeMvPerDb: z.number(), interceptDbm: z.number() }),
      specs: () => ({
        meter: { geometry: { kind: 'free', positionsM: [[0, 0, 0]] }, quantity: 'power', unit: 'dBm', ...READING },
      }),

      async connect(contact, { slopeMvPerDb, interceptDbm }) {
        // A dialogue brings the link, time limits and retries. Its probe finds the way back into step after a fault.
        const dialogue = await Dialogue.open(contact, {
          probe: (wire) => (wire.send('ID?\n'), wire.skipTo(/DETECTOR .*\r?\n/)),
        });
        const ask = (command, reply) =>
          dialogue.ask({
            name: command,
            async talk(wire) {
              wire.send(`${command}\n`);
              const match = reply.exec(await wire.line());
              if (!match) throw new BadReply('its answer was garbled');
              return match[1];
            },
          });

        let state = { centerHz: 0, ...READING }; // it is broadband, so there is nothing to tune
        const meter = {
          read: async () => state,
          set: async ({ centerHz }) => (state = { centerHz, ...READING }),
          measure: async () => powerReading(nowS(), interceptDbm + (await ask('MV?', /^(\d+)$/)) / slopeMvPerDb, 'dBm'),
        };
        return {
          async identify() {
            const serial = await ask('ID?', /^DETECTOR (\S+)$/);
            return { identity: { model: 'Detector', serial }, simulated: serial === TWIN_SERIAL, roles: { meter } };
          },
          close: () => dialogue.close(),
        };
      },
    }),
  },

  emulators: {
    detector: defineEmulator({
      usualLink: 'serial',
      endpoint: (name, device) => (send) =>
        lineByLine((line) => {
          if (line === 'ID?') send(Buffer.from(`DETECTOR ${TWIN_SERIAL}\n`));
          if (line !== 'MV?') return;
          const { slopeMvPerDb, interceptDbm } = device.settings;
          const [levelDbm] = device.measure().values;
          send(Buffer.from(`${Math.max(0, Math.round((levelDbm - interceptDbm) * slopeMvPerDb))}\n`));
        }),
    }),
  },
});
