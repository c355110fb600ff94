/** Any device with simple commands, described in the rig alone. */
import { badSetting } from '../../core/validation.js';
import { defineDriver, type Device, type SpecContext } from '../driver.js';
import { nativeSpecs } from '../native/settings.js';
import { requireInBand } from '../ranges.js';
import { topRowFirst } from '../roles/antennas.js';
import { meterSettings, positionerSettings } from '../roles/role-settings.js';
import type { RoleSpecs } from '../roles/roles.js';
import { checkProtocol } from './checks.js';
import { rolesOf } from './roles.js';
import { declaredSettings, type DeclaredSettings } from './settings.js';
import { DeclaredClient } from './client.js';

export const declared = defineDriver({
  settings: declaredSettings,
  specs: specsOf,
  check: ({ rangeHz }, tuning) => rangeHz && requireInBand(tuning, rangeHz),
  async connect(contact, settings) {
    const client = await DeclaredClient.open(contact, settings);
    return {
      identify: (specs) => identify(client, specs, settings.expectTwin),
      close: () => client.dialogue.close(),
    };
  },
});

function specsOf(settings: DeclaredSettings, context: SpecContext): Partial<RoleSpecs> {
  const { geometry, wiring, surface, beamformer, meter, positioner, protocol } = settings;
  if (surface ? beamformer : !beamformer && !meter && !positioner) {
    const cure = 'Give it a surface or a beamformer, a meter, a positioner, or several of these three.';
    throw badSetting(context.path, surface ? 'is a surface and a beamformer.' : 'has no role.', cure);
  }
  const roles = {
    surface: surface && { ...surface, tablePatterns: 0 },
    beamformer: beamformer && { ...beamformer, tableStates: 0 },
    meter: meter && meterSettings.parse(meter),
    positioner: positioner && positionerSettings.parse(positioner),
  };
  const specs = nativeSpecs({ geometry, wiring, ...roles }, context);
  checkProtocol(protocol, specs, [...context.path, 'protocol']);
  if (specs.beamformer) return { ...specs, beamformer: { ...specs.beamformer, writeOnly: !protocol.read } };
  if (!specs.surface || wiring || protocol.codes.firstRow === 'bottom') return specs;
  return { ...specs, surface: { ...specs.surface, wiring: topRowFirst(specs.surface.geometry) } };
}

async function identify(client: DeclaredClient, specs: Partial<RoleSpecs>, expectTwin: boolean): Promise<Device> {
  const { model, identify: question, read, position, awaitBanner } = client.protocol;
  if (expectTwin) await client.requireTwin();
  const serial =
    question &&
    (await client.ask(question, { read: (fields) => ('serial' in fields ? String(fields.serial) : undefined) }));
  const unheard = !(expectTwin || question || read || position || awaitBanner);
  return { identity: { model, serial }, simulated: expectTwin, unheard, roles: rolesOf(client, specs, expectTwin) };
}
