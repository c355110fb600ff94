import { Catalog } from '../../core/catalog.js';
import type { Emulator } from './emulator.js';

/** By the name of the driver that each one answers. */
export const emulators = new Catalog<Emulator>('emulator', {
  native: {
    summary: "A device that speaks beamrig's own protocol",
    load: async () => (await import('./native.js')).native,
  },
  'open-source-ris': {
    summary: 'The Open Source RIS, on its own serial protocol',
    load: async () => (await import('./open-source-ris.js')).openSourceRis,
  },
  'python-ris': {
    summary: 'The Open Source RIS behind the MQTT script of Python_RIS',
    load: async () => (await import('./open-source-ris.js')).pythonRis,
  },
  'scpi-network-analyser': {
    summary: 'A network analyser by Rohde & Schwarz or Keysight, or a LibreVNA',
    load: async () => (await import('./scpi/network-analyser.js')).networkAnalyser,
  },
  'scpi-spectrum-analyser': {
    summary: 'A spectrum analyser that speaks SCPI, as a power meter',
    load: async () => (await import('./scpi/spectrum-analyser.js')).spectrumAnalyser,
  },
  'scpi-generator': {
    summary: 'A signal generator that speaks SCPI',
    load: async () => (await import('./scpi/generator.js')).generator,
  },
  nanovna: {
    summary: 'A NanoVNA with the text shell',
    load: async () => (await import('./shell.js')).nanoVna,
  },
  tinysa: {
    summary: 'A tinySA or tinySA Ultra, as a power meter',
    load: async () => (await import('./shell.js')).tinySa,
  },
  rotctld: {
    summary: "A rotator behind Hamlib's rotctld",
    load: async () => (await import('./rotctld.js')).rotctld,
  },
  grbl: {
    summary: 'A linear stage or a gantry with GRBL 1.1',
    load: async () => (await import('./grbl.js')).grbl,
  },
  declared: {
    summary: 'A device with simple commands, which the rig describes',
    load: async () => (await import('./declared/emulator.js')).declared,
  },
  phaser: {
    summary: "The iiod of a CN0566 Phaser's Raspberry Pi",
    load: async () => (await import('./phaser/board.js')).phaser,
  },
  gnuradio: {
    summary: 'A GNU Radio flowgraph round a radio',
    load: async () => (await import('./gnuradio.js')).gnuRadio,
  },
  pluto: {
    summary: 'The iiod of an ADALM-Pluto',
    load: async () => (await import('./ad936x/pluto.js')).pluto,
  },
  'phaser-pluto': {
    summary: 'The iiod of the ADALM-Pluto behind a Phaser',
    load: async () => (await import('./phaser/pluto.js')).pluto,
  },
});
