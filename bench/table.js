// The bench's rows as text, printed one by one as they are measured.
const WIDTHS = { work: 52, value: 18, ratio: 7 };

const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumSignificantDigits: 3 });

const line = (work, ours, peer, ratio, rest) =>
  [work.padEnd(WIDTHS.work), ours.padStart(WIDTHS.value), peer.padStart(WIDTHS.value), ratio.padStart(WIDTHS.ratio)]
    .concat(rest.filter(Boolean).join('; '))
    .join('  ');

export const HEADING = line('Work', 'beamrig', 'Peer', 'Ratio', []);

export function formatRow({ work, ours, peer, peerName, unit, ratio, atLeast, atMost, note, missing }) {
  const amount = (value) => (value === undefined ? '' : `${rounded(value)} ${unit}`);
  if (missing) return line(work, amount(ours), '', '', [`${peerName} is missing: ${missing}`]);
  const target = [
    atLeast !== undefined && `${ratio >= atLeast ? 'met' : 'MISSED'}: at least ${atLeast}`,
    atMost !== undefined && `${ratio <= atMost ? 'met' : 'MISSED'}: at most ${atMost}`,
  ];
  return line(work, amount(ours), amount(peer), ratio === undefined ? '' : rounded(ratio), [...target, peerName, note]);
}
