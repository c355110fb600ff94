/** Hamlib 4.5's rotctld, in the plain form that `rotctl -m 2` speaks and in the extended one, which starts with `+`. */
import { axisBeyondLimits } from '../../drivers/roles/positioner.js';
import { fromHamlib, hamlibLimits, mountingSettings, toHamlib, type Mounting } from '../../drivers/rotctld/mounting.js';
import type { Emulator, Simulation } from './emulator.js';
import { lineByLine, saying } from './text.js';

const INVALID = -1;

/** A line of output, in the plain form and in the extended one. */
type Output = readonly [plain: string, extended: string];

interface Command {
  readonly letter?: string;
  readonly name: string;
  readonly arity: number;
  /** Gives its output, or Hamlib's error code. */
  run(words: readonly string[]): readonly Output[] | number;
}

function commands(device: string, simulation: Simulation): Command[] {
  const mounting = (): Mounting =>
    mountingSettings.loose().parse(simulation.world.config.devices[device].settings ?? {});
  const labelled = (label: string, value: string): Output => [value, `${label}: ${value}`];
  const turn = ([azimuthDeg, elevationDeg]: readonly number[]): Output[] | number => {
    const state = fromHamlib(mounting(), { azimuthDeg, elevationDeg });
    if (axisBeyondLimits(simulation.world.spec(device, 'positioner'), state)) return INVALID;
    simulation.world.set({ device, role: 'positioner', state });
    return [];
  };
  const position = (): Output[] => {
    const { azimuthDeg, elevationDeg } = toHamlib(mounting(), simulation.world.read(device, 'positioner'));
    return [labelled('Azimuth', azimuthDeg.toFixed(2)), labelled('Elevation', elevationDeg.toFixed(2))];
  };
  const dump = (): Output[] => {
    const { azimuthDeg, elevationDeg } = hamlibLimits(mounting(), simulation.world.spec(device, 'positioner'));
    const limit = (key: string, label: string, angle: number): Output => [
      `${key}=${angle.toFixed(6)}`,
      `${label}: ${angle.toFixed(6)}`,
    ];
    return [
      labelled('rotctld Protocol Ver', '1'),
      labelled('Rotor Model', '1'),
      limit('min_az', 'Minimum Azimuth', azimuthDeg[0]),
      limit('max_az', 'Maximum Azimuth', azimuthDeg[1]),
      limit('min_el', 'Minimum Elevation', elevationDeg[0]),
      limit('max_el', 'Maximum Elevation', elevationDeg[1]),
      ['south_zero=0', 'South Zero: 0'],
      ['rot_type=AzEl', 'rot_type=AzEl'],
      ['done', 'done'],
    ];
  };
  return [
    { letter: 'P', name: 'set_pos', arity: 2, run: (words) => turn(words.map(Number)) },
    { letter: 'p', name: 'get_pos', arity: 0, run: position },
    { letter: 'S', name: 'stop', arity: 0, run: () => [] },
    { letter: 'K', name: 'park', arity: 0, run: () => turn([0, 0]) },
    { letter: 'R', name: 'reset', arity: 1, run: () => [] },
    { letter: '_', name: 'get_info', arity: 0, run: () => [labelled('Info', 'beamrig twin')] },
    { name: 'dump_state', arity: 0, run: dump },
  ];
}

function reply(command: Command, words: readonly string[], extended: boolean): string {
  const result = command.run(words);
  const [code, output] = typeof result === 'number' ? [result, []] : [0, result];
  const lines = output.map((forms) => forms[Number(extended)]);
  if (extended) lines.unshift([`${command.name}:`, ...words].join(' '));
  if (extended || output.length === 0) lines.push(`RPRT ${code}`);
  return `${lines.join('\n')}\n`;
}

export const rotctld: Emulator = {
  usualLink: 'tcp',
  endpoint(name, simulation) {
    const known = commands(name, simulation);
    return (send, connection) => {
      /** A command that lacks arguments takes them from the next line. */
      let waiting: string[] = [];
      return lineByLine((line) => {
        const [first, ...words] = [...waiting, ...line.trim().split(/\s+/)];
        const word = first.replace(/^\+/, '');
        const command = known.find((each) => word === each.letter || word === `\\${each.name}`);
        waiting = command && words.length < command.arity ? [first, ...words] : [];
        if (word.toLowerCase() === 'q') connection.hangUp();
        if (command && waiting.length === 0)
          saying(send)(reply(command, words.slice(0, command.arity), word !== first));
      });
    };
  },
};
