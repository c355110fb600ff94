/** Refuses a described protocol that could not work, before anything is sent. */
import type { KeyPath } from '../../core/errors.js';
import { badSetting } from '../../core/validation.js';
import type { RoleSpecs } from '../roles/roles.js';
import { layoutOf, type Layout } from './layout.js';
import { COMMAND_FIELDS, commandsOf, type Command, type CommandKey, type DeclaredProtocol } from './settings.js';
import { fieldsOf } from './template.js';

type Side = 'send' | 'reply';

export function checkProtocol(protocol: DeclaredProtocol, specs: Partial<RoleSpecs>, path: KeyPath): void {
  for (const [key, command] of commandsOf(protocol)) {
    const at = key === 'init' ? [...path, key, protocol.init.indexOf(command)] : [...path, key];
    for (const side of ['send', 'reply'] as const) {
      const known = key === 'init' ? [] : COMMAND_FIELDS[key][side];
      checkFields(command[side], side === 'reply' ? [...known, '*'] : known, [...at, side]);
    }
    checkFraming(command, protocol, at);
  }
  checkFields(protocol.error, ['*'], [...path, 'error']);
  if (protocol.awaitBanner && protocol.banner === undefined) {
    throw badSetting([...path, 'banner'], 'is missing.', 'Give the text that awaitBanner waits for.');
  }
  const needs = needsOf(protocol, path);
  const layout = layoutOf(specs, protocol);
  if (layout) checkCodes(protocol, layout, path);
  if (specs.meter) needs('measure', 'reply', 'value');
  const { meter, positioner } = specs;
  const roles = {
    set: layout,
    latch: layout,
    read: layout,
    tune: meter,
    measure: meter,
    move: positioner,
    position: positioner,
    stop: positioner,
  };
  const idle = Object.entries(roles).find(([key, role]) => !role && key in protocol);
  if (idle)
    throw badSetting([...path, idle[0]], 'serves no role of this device.', 'Give it that role, or leave it out.');
  if (protocol.identify) needs('identify', 'reply');
  if (!specs.positioner) return;
  const [least, most] = specs.positioner.limits.elevationDeg;
  const axes = least < most ? ['azimuth', 'elevation'] : ['azimuth'];
  needs('move', 'send', ...axes);
  if (protocol.position) needs('position', 'reply', ...axes);
  else needs('move', 'reply');
}

/** Returns a function that requires one side of a command, and fields in it. */
function needsOf(protocol: DeclaredProtocol, path: KeyPath): (key: CommandKey, side: Side, ...names: string[]) => void {
  return (key, side, ...names) => {
    const template = protocol[key]?.[side];
    if (template === undefined) {
      throw badSetting(
        [...path, key, side],
        'is missing.',
        "The device's roles need it: see docs/hardware/declared.md.",
      );
    }
    const lacking = names.find((name) => !fieldsOf(template).some((field) => field.name === name));
    if (lacking) throw badSetting([...path, key, side], `lacks {${lacking}}.`, 'Put it where the value stands.');
  };
}

function checkFields(template: string | undefined, known: readonly string[], path: KeyPath): void {
  let names: string[];
  try {
    names = fieldsOf(template).map(({ name }) => name);
  } catch {
    throw badSetting(
      path,
      'has a field of unknown format.',
      'The formats are byte, and d, x or f with a digit, as in {part:d2}.',
    );
  }
  const stray = names.find((name) => !known.includes(name));
  if (stray === undefined) return;
  const cure = known.length > 0 ? `Its fields are ${known.map((name) => `{${name}}`).join(', ')}.` : 'It takes none.';
  throw badSetting(path, `has the field {${stray}}.`, cure);
}

function checkFraming({ reply, replyBytes }: Command, protocol: DeclaredProtocol, path: KeyPath): void {
  if (reply === undefined && replyBytes !== undefined) {
    throw badSetting([...path, 'reply'], 'is missing.', 'With replyBytes, say what they are; "{*}" takes any.');
  }
  if (reply === undefined || replyBytes !== undefined) return;
  const raw = ['packed', 'bytes'].includes(protocol.codes.format);
  const hasRaw = fieldsOf(reply).some(
    ({ name, format }) => format?.kind === 'byte' || (raw && ['codes', 'gains'].includes(name)),
  );
  const counted = commandsOf(protocol).some(([, other]) => other.replyBytes !== undefined);
  if (hasRaw || (protocol.replyEnd === '' && counted)) {
    throw badSetting([...path, 'replyBytes'], 'is missing.', 'Nothing else can tell where this reply ends.');
  }
}

function checkCodes(protocol: DeclaredProtocol, layout: Layout, path: KeyPath): void {
  const needs = needsOf(protocol, path);
  const { count, codes, gains } = layout;
  const { partCodes = count, beams, read } = protocol;
  const fields = beams ? ['beam'] : gains ? ['codes', 'gains'] : ['codes'];
  needs('set', 'send', ...fields, ...(partCodes < count ? ['part'] : []));
  if (read) needs('read', 'reply', ...fields);
  for (const key of ['set', 'read'] as const) {
    const known = [...fields, ...(key === 'set' && !beams ? ['part'] : [])];
    checkFields(protocol[key]?.send, known, [...path, key, 'send']);
    checkFields(protocol[key]?.reply, [...known, '*'], [...path, key, 'reply']);
  }
  if (count % partCodes !== 0) {
    throw badSetting([...path, 'partCodes'], `is ${partCodes}.`, `It must divide the device's ${count} codes.`);
  }
  if (beams) return checkBeams(layout, [...path, 'beams']);

  const { format, symbols, separator } = protocol.codes;
  const at = [...path, 'codes'];
  if (format === 'bytes' && codes.bits > 8) {
    throw badSetting([...at, 'format'], `is bytes, for codes of ${codes.bits} bits.`, 'Use packed or text.');
  }
  if (symbols && (format !== 'text' || symbols.length !== codes.size || new Set(symbols).size < symbols.length)) {
    throw badSetting([...at, 'symbols'], 'cannot be used.', `With format text, list ${codes.size} different ones.`);
  }
  const longNumbers = (!symbols && codes.size > 10) || (gains?.size ?? 0) > 10;
  if (format === 'text' && separator === '' && longNumbers && partCodes > 1) {
    throw badSetting([...at, 'separator'], 'is empty, so numbers would run together.', 'Give one, or give symbols.');
  }
}

function checkBeams({ count, codes, beams }: Layout, path: KeyPath): void {
  if (beams.length > 0 && beams.every((beam) => beam.length === count && beam.every((code) => code < codes.size)))
    return;
  const cure = `Each has ${count} codes below ${codes.size}. Angles serve only a beamformer with one chain.`;
  throw badSetting(path, 'do not fit the device.', cure);
}
