import { idOf, type Attributes, type Channel, type Context, type Device } from './model.js';

/** By element: what it may hold, its required attributes and its optional ones. libiio validates against this. */
const GRAMMAR: Readonly<Record<string, readonly [string, string[], string[]]>> = {
  context: ['(context-attribute*, device*)', ['name'], ['description']],
  'context-attribute': ['EMPTY', ['name', 'value'], []],
  device: ['(channel*, attribute*, debug-attribute*)', ['id'], ['name', 'label']],
  channel: ['(scan-element?, attribute*)', ['id', 'type'], ['name']],
  'scan-element': ['EMPTY', ['index', 'format'], []],
  attribute: ['EMPTY', ['name'], ['filename']],
  'debug-attribute': ['EMPTY', ['name'], []],
};

const DOCUMENT_TYPE = Object.entries(GRAMMAR)
  .map(([name, [content, required, optional]]) => {
    const keys = [
      ...required.map((key) => `${key} CDATA #REQUIRED`),
      ...optional.map((key) => `${key} CDATA #IMPLIED`),
    ];
    return `<!ELEMENT ${name} ${content}><!ATTLIST ${name} ${keys.join(' ')}>`;
  })
  .join('');

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** The answer to PRINT. It holds no values but those of the context's own attributes. */
export function contextXml(context: Context): string {
  const children = [
    ...Object.entries(context.attributes).map(([name, value]) => element('context-attribute', { name, value })),
    ...context.devices.map((device) => deviceXml(idOf(context, device), device)),
  ];
  const root = element('context', { name: 'local', description: 'beamrig twin' }, children);
  return `<?xml version="1.0" encoding="utf-8"?><!DOCTYPE context [${DOCUMENT_TYPE}]>${root}`;
}

function deviceXml(id: string, { name, label, channels, attributes, debugAttributes }: Device): string {
  const listed = (kind: string, all: Attributes = {}): string[] =>
    Object.keys(all).map((key) => element(kind, { name: key }));
  return element('device', { id, name, label }, [
    ...channels.map(channelXml),
    ...listed('attribute', attributes),
    ...listed('debug-attribute', debugAttributes),
  ]);
}

function channelXml({ id, name, type, scan, attributes }: Channel): string {
  const stem = [type === 'input' ? 'in' : 'out', id, name].filter(Boolean).join('_');
  return element('channel', { id, name, type }, [
    ...(scan ? [element('scan-element', scan)] : []),
    ...Object.keys(attributes).map((key) => element('attribute', { name: key, filename: `${stem}_${key}` })),
  ]);
}

function element(name: string, keys: Record<string, string | number | undefined>, children: string[] = []): string {
  const pairs = Object.entries(keys)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}="${String(value).replace(/[&<>"]/g, (sign) => ENTITIES[sign])}" `);
  return `<${name} ${pairs.join('')}${children.length > 0 ? `>${children.join('')}</${name}>` : '/>'}`;
}
