/** The sketch as the Arduino IDE would build it for an Uno, on a simulated ATmega328P, where an int has 16 bits. */
import { execFileSync, spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, it, onTestFinished, vi } from 'vitest';
import { checkRig } from '../../controller/open-rig/check.js';
import { projectPath, scratchFolder } from '../support/cli.js';
import { describeWithPackages } from '../support/programs.js';
import { breachesOf, POLLING, reach, rigFile } from './rigs.js';

const ARDUINO = '/usr/share/arduino/hardware/arduino/avr';
const PACKAGES = {
  'gcc-avr': '/usr/bin/avr-gcc',
  'avr-libc': '/usr/lib/avr/include/avr/io.h',
  'arduino-core-avr': ARDUINO,
  'libsimavr-dev': '/usr/include/simavr',
};
const CORE = [
  'wiring.c',
  'wiring_digital.c',
  'wiring_shift.c',
  'hooks.c',
  'main.cpp',
  'HardwareSerial.cpp',
  'HardwareSerial0.cpp',
  'Print.cpp',
  'abi.cpp',
];
const SURFACE = { geometry: { kind: 'planar', rows: 16, columns: 16, spacing: 0.5 }, surface: { bits: 1 } };

function build(cwd) {
  const includes = ['cores/arduino', 'variants/standard', 'libraries/EEPROM/src'].map(
    (folder) => `-I${ARDUINO}/${folder}`,
  );
  const uno = ['-mmcu=atmega328p', '-DF_CPU=16000000L', '-Os', '-ffunction-sections', '-fdata-sections', ...includes];
  const own = (file) => projectPath(`examples/firmware/${file}`);
  const core = (ending) =>
    CORE.filter((file) => file.endsWith(ending)).map((file) => `${ARDUINO}/cores/arduino/${file}`);
  const run = (program, ...args) => execFileSync(program, args, { cwd, stdio: 'pipe' });
  const sketch = ['-include', 'Arduino.h', ...core('.cpp'), '-x', 'c++', own('firmware.ino')];
  run(
    'avr-gcc',
    ...uno,
    '-r',
    '-nostdlib',
    '-o',
    'c.o',
    '-std=gnu11',
    ...core('.c'),
    own('beamrig.c'),
    own('surface_board.c'),
  );
  run(
    'avr-gcc',
    ...uno,
    '-Wl,--gc-sections',
    '-o',
    'firmware.elf',
    '-std=gnu++11',
    '-fno-exceptions',
    'c.o',
    ...sketch,
  );
  run('gcc', '-O2', '-I/usr/include/simavr', '-o', 'uno', projectPath('test/support/simulated-uno.c'), '-lsimavr');
}

describeWithPackages(PACKAGES, 'the Arduino sketch, under simavr', () => {
  it('passes check, and then shifts a pattern out on its pins', async () => {
    const cwd = scratchFolder();
    build(cwd);
    const uno = spawn(join(cwd, 'uno'), ['firmware.elf'], { cwd });
    onTestFinished(() => void uno.kill());
    const lines = [];
    createInterface(uno.stdout).on('line', (line) => lines.push(line));
    const port = await vi.waitUntil(() => lines.find((line) => line.startsWith('port ')), POLLING);
    const device = { link: { kind: 'serial', path: port.slice('port '.length) }, ...SURFACE };

    const [report] = (await checkRig(rigFile({ devices: { ris: device } }))).devices;
    expect(report).toMatchObject({ ok: true, simulated: false, identity: { model: 'Surface board', serial: '1' } });
    expect([report.conformance.length, breachesOf(report)]).toEqual([10, []]);

    const codes = Array.from({ length: 256 }, (_, element) => Number(element === 0 || element === 254));
    await (await reach(device)).roles.surface.set({ codes });
    await vi.waitFor(() => expect(lines.at(-1)).toBe(`8${'0'.repeat(62)}2`), POLLING);
  }, 120_000);
});
