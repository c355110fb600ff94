/** XML-RPC over HTTP/1.0, with the few types that a flowgraph's variables need. Calls and replies have one form. */
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { BadReply, matched, quote, type Wire } from '../dialogue/wire.js';

export type Value = number | string | readonly Value[];

export interface Message {
  /** Of a call. */
  readonly method?: string;
  readonly values: readonly Value[];
  /** The server's "no", which is a sound reply. */
  readonly fault?: string;
}

const MAX_INTEGER = 2 ** 31 - 1;

export function sendMessage(wire: Wire, { method, values, fault }: Message): void {
  const params = tag('params', values.map((value) => tag('param', valueXml(value))).join(''));
  const member = (name: string, value: Value): string => tag('member', tag('name', name) + valueXml(value));
  const failure =
    fault && tag('fault', tag('value', tag('struct', member('faultCode', 1) + member('faultString', fault))));
  const xml = method ? tag('methodCall', tag('methodName', method) + params) : tag('methodResponse', failure ?? params);
  const start = method ? 'POST /RPC2 HTTP/1.0' : 'HTTP/1.0 200 OK';
  wire.send(
    Buffer.from(`${start}\r\nContent-Type: text/xml\r\nContent-Length: ${Buffer.byteLength(xml)}\r\n\r\n${xml}`),
  );
}

/** @throws BadReply for anything but XML-RPC */
export async function readMessage(wire: Wire): Promise<Message> {
  const head = await wire.until('\r\n\r\n');
  const [, length] = matched(head, /^(?:POST |HTTP\/1\.\d 200 ).*\ncontent-length: *(\d+)/is);
  const root = rootOf(new TextDecoder().decode(await wire.bytes(Number(length))));
  return {
    method: find(root, 'methodName').at(0)?.text,
    values: find(root, 'params', 'param', 'value').map(valueOf),
    fault: find(root, 'fault', 'value', 'struct', 'member', 'value', 'string').at(0)?.text,
  };
}

function tag(name: string, content: string): string {
  return `<${name}>${content}</${name}>`;
}

function valueXml(value: Value): string {
  if (typeof value === 'object') return tag('value', tag('array', tag('data', value.map(valueXml).join(''))));
  if (typeof value === 'string')
    return tag(
      'value',
      tag(
        'string',
        value.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`),
      ),
    );
  return tag('value', tag(Number.isInteger(value) && Math.abs(value) <= MAX_INTEGER ? 'int' : 'double', String(value)));
}

function valueOf(value: XmlElement): Value {
  if (find(value, 'array').length > 0) return find(value, 'array', 'data', 'value').map(valueOf);
  const number = ['int', 'i4', 'double'].flatMap((type) => find(value, type)).at(0);
  return number ? Number(number.text) : value.text.trim();
}

function rootOf(xml: string): XmlElement {
  try {
    const { root } = parseXml(xml);
    if (root) return root;
  } catch {
    // It is reported below.
  }
  throw new BadReply(`it said ${quote(xml)}`);
}

/** The elements at the end of a path of names. */
function find(root: XmlElement, ...path: string[]): XmlElement[] {
  const named = ({ children }: XmlElement, name: string): XmlElement[] =>
    children.filter((child): child is XmlElement => child instanceof XmlElement && child.name === name);
  return path.reduce((parents, name) => parents.flatMap((parent) => named(parent, name)), [root]);
}
