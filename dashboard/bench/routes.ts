/** The routes that drive an open rig. Only `console --serve` adds them. */
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { LevelWatch } from '../../controller/open-rig/level-watch.js';
import type { OpenRig } from '../../controller/open-rig/open-rig.js';
import type { DeviceHandle } from '../../controller/procedures/device-handle.js';
import { validate } from '../../core/validation.js';
import { beamView, benchView } from './views.js';

export interface Bench {
  readonly rig: OpenRig;
  readonly watch: LevelWatch;
  /** Called for each request that has passed the guards. */
  readonly onVisit?: () => void;
}

type Values = Record<string, unknown>;

/** The handles check the values. */
const ACTIONS = {
  set: (device, values) => device.set(values),
  steer: (device, values) => device.steer(values),
  move: (device, values) => device.move(values),
  transmit: (device, values) => device.transmit(values),
  off: (device) => device.switchOff(),
  read: (device, values) => device.level(values),
  capture: (device, { samples, ...options }) => device.capture(samples as number, options),
} satisfies Record<string, (device: DeviceHandle, values: Values) => Promise<unknown>>;

const deviceParams = z.object({ name: z.string() });
const actionParams = deviceParams.extend({ action: z.enum(Object.keys(ACTIONS) as (keyof typeof ACTIONS)[]) });
const watchBody = z.strictObject({ device: z.string().nullable(), log: z.boolean().default(false) });

export function addBenchRoutes(app: FastifyInstance, { rig, watch, onVisit }: Bench): void {
  /** Each answers with the new view, once the devices have acknowledged. */
  const post = (route: string, act: (values: Values, request: FastifyRequest) => unknown): unknown =>
    app.post(`/api/bench/${route}`, async (request) => {
      await act(validate(z.looseObject({}), request.body), request);
      return benchView(rig, watch);
    });

  app.addHook('preHandler', (_, __, done) => {
    onVisit?.();
    done();
  });
  app.get('/api/bench', () => benchView(rig, watch));
  app.get('/api/bench/devices/:name/beam', ({ params }) =>
    beamView(rig.device(validate(deviceParams, params).name), rig.carrierHz),
  );
  post('devices/:name/:action', (values, { params }) => {
    const { name, action } = validate(actionParams, params);
    return ACTIONS[action](rig.device(name), values);
  });
  post('tune', ({ carrierHz }) => rig.tune(carrierHz as number));
  post('watch', (values) => {
    const { device, log } = validate(watchBody, values);
    if (device === null) watch.stop();
    else watch.run(rig.device(device), { log }).catch(() => undefined); // the view has its failure
  });
  post('reset-peak', () => watch.resetPeak());
  post('safe', () => watch.makeSafe());
}
