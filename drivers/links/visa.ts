/** VISA resource names (VPP-4.3, section 4.3.1), as the links that they stand for. */

const HOST = String.raw`(?:\[(?<ipv6>[\da-f:.]+(?:%\w+)?)\]|(?<name>[\w.-]+))`;
const SOCKET = new RegExp(String.raw`^TCPIP\d*::${HOST}::(?<port>\d+)::SOCKET$`, 'i');
const INSTR = new RegExp(
  String.raw`^TCPIP\d*::${HOST}(?:,(?<port>\d+))?(?:::(?!INSTR$|SOCKET$)(?<device>[a-z][^:\s]*))?(?:::INSTR)?$`,
  'i',
);

const LAN_FORMS = 'TCPIP::host::INSTR or TCPIP::host::5025::SOCKET';

/** The other kinds, each with what to use in its place. */
const ALTERNATIVES: readonly (readonly [RegExp, string])[] = [
  [/^TCPIP.*::hislip/i, `HiSLIP is not supported. Most such instruments also answer at ${LAN_FORMS}.`],
  [/^TCPIP/i, `Write ${LAN_FORMS}, or TCPIP::host,port::INSTR.`],
  [/^ASRL/i, 'Name the port itself, as in { kind: serial, path: /dev/ttyUSB0, baudRate: 9600 }.'],
  [/^GPIB/i, 'GPIB is reached only through a LAN gateway, as in TCPIP::host::gpib0,16::INSTR.'],
  [/^USB\d*::/i, `USBTMC is not supported. Use the instrument's LAN port, at ${LAN_FORMS}, or an adapter in Python.`],
];

/** The keys of a link, or the advice for a name that has none. Undefined for text that is no VISA name. */
export function readVisaName(text: string): { link: object } | { advice: string } | undefined {
  const [socket, instr] = [SOCKET, INSTR].map(
    (form): Partial<Record<string, string>> | undefined => form.exec(text.trim())?.groups,
  );
  const { ipv6, name, port, device } = socket ?? instr ?? {};
  const host = ipv6 ?? name;
  if (host && !/^hislip/i.test(device ?? '')) {
    return {
      link: { kind: socket ? 'tcp' : 'vxi11', host, ...(port && { port: Number(port) }), ...(device && { device }) },
    };
  }
  const advice = ALTERNATIVES.find(([kind]) => kind.test(text.trim()))?.[1];
  return advice === undefined ? undefined : { advice };
}
