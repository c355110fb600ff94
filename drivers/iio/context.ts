/** What an iiod server says it has, in answer to PRINT. */
import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { messageOf } from '../../core/errors.js';
import { BadReply, quote } from '../dialogue/wire.js';
import type { Device, Identity } from '../driver.js';

/** No real server has this context attribute. */
export const TWIN_MARK = 'beamrig,twin';

export interface IioChannel {
  readonly id: string;
  readonly output: boolean;
  /** Of a channel that streams: its place in a frame, and its sample format, such as `le:S12/16>>0`. */
  readonly scan?: { readonly index: number; readonly format: string };
}

export interface IioDevice {
  /** Such as `iio:device4`. It depends on the order in which the kernel found its devices. */
  readonly id: string;
  readonly name?: string;
  readonly label?: string;
  readonly attributes: readonly string[];
  readonly channels: readonly IioChannel[];
}

export interface IioContext {
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly devices: readonly IioDevice[];
}

/** @throws BadReply for anything but a context */
export function parseContext(xml: string): IioContext {
  const root = rootOf(xml);
  if (root?.name !== 'context') throw new BadReply(`it listed its devices as ${quote(xml)}`);
  const attributes = childrenOf(root, 'context-attribute').map((each) => [word(each, 'name'), each.attributes.value]);
  return {
    attributes: Object.fromEntries(attributes) as IioContext['attributes'],
    devices: childrenOf(root, 'device').map(deviceOf),
  };
}

export function identityOf({ attributes }: IioContext, identity: Identity): Omit<Device, 'roles'> {
  return { identity: { ...identity, kernel: attributes['local,kernel'] }, simulated: TWIN_MARK in attributes };
}

function rootOf(xml: string): XmlElement | null {
  try {
    return parseXml(xml).root;
  } catch (error) {
    throw new BadReply(`its list of devices is not XML: ${messageOf(error).split('\n')[0]}`);
  }
}

function deviceOf(device: XmlElement): IioDevice {
  const { name, label } = device.attributes;
  return {
    id: word(device, 'id'),
    name,
    label,
    attributes: childrenOf(device, 'attribute').map((attribute) => word(attribute, 'name')),
    channels: childrenOf(device, 'channel').map(channelOf),
  };
}

function channelOf(channel: XmlElement): IioChannel {
  const scan = childrenOf(channel, 'scan-element').at(0);
  return {
    id: word(channel, 'id'),
    output: channel.attributes.type === 'output',
    scan: scan && { index: Number(word(scan, 'index')), format: word(scan, 'format') },
  };
}

function childrenOf({ children }: XmlElement, name: string): XmlElement[] {
  return children.filter((child): child is XmlElement => child instanceof XmlElement && child.name === name);
}

function word({ name, attributes }: XmlElement, key: string): string {
  if (!attributes[key]) throw new BadReply(`it listed a ${name} with no ${key}`);
  return attributes[key];
}
