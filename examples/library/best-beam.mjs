// Steers a surface across the room, and keeps the beam that the power meter hears best.
import { openRig } from 'beamrig';

const rig = await openRig(process.argv[2] ?? 'examples/rigs/ris-room.yaml', { name: 'best-beam' });
try {
  const [ris, sensor] = [rig.device('ris'), rig.device('sensor')];
  await rig.device('generator').transmit();
  let best = { levelDbm: -Infinity };
  for (let azimuthDeg = -30; azimuthDeg <= 30; azimuthDeg += 2) {
    await ris.steer({ azimuthDeg, elevationDeg: 20 });
    const levelDbm = await sensor.read();
    if (levelDbm > best.levelDbm) best = { azimuthDeg, levelDbm };
  }
  await rig.logMetric('bestLevelDbm', best.levelDbm);
  console.log(`${best.levelDbm.toFixed(1)} dBm at ${best.azimuthDeg}°`);
} finally {
  await rig.close();
}
