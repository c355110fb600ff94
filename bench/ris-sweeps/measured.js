import { readFile } from 'node:fs/promises';
import { join } from 'node:path';

/** By the antennas' distance in metres. */
export const SWEEPS = { 2: '27_10_3D_5_5Ghz_2m_new_ant.csv', 1.5: '24_10_3D_5_5Ghz_1_5m_new_ant_clear.csv' };

/** The patterns as hexadecimal text by their id, and one sweep's rows. */
export async function readMeasured(folder, distance) {
  const read = (name) =>
    readFile(join(folder, name), 'utf8').catch((error) => {
      throw new Error(`Cannot read ${name} in ${folder}: ${error.code}. Name the folder that holds the sweeps.`);
    });
  const listed = JSON.parse(await read('RIS_patterns.json')).PATTERNS;
  const lines = (await read(SWEEPS[distance])).split(/[\r\n]+/).filter(Boolean);
  const rows = lines.map((line) => {
    const [azimuthDeg, elevationDeg, pattern, , dbm] = line.split(';').map(Number);
    if (!Number.isFinite(dbm)) throw new Error(`"${line}" is not a row of azimuth;elevation;pattern;Hz;dBm.`);
    return { azimuthDeg, elevationDeg, pattern: String(pattern), amplitude: 10 ** (dbm / 20) };
  });
  return { patterns: Object.fromEntries(listed.map(({ ID, HEX }) => [ID, HEX])), rows };
}
