import { Catalog } from '../core/catalog.js';
import type { Driver } from './driver.js';

export const drivers = new Catalog<Driver>('driver', {
  native: {
    summary: "Any device that speaks beamrig's own protocol",
    load: async () => (await import('./native/driver.js')).native,
  },
  'open-source-ris': {
    summary: 'The Open Source RIS, on its own serial protocol',
    load: async () => (await import('./open-source-ris/serial.js')).openSourceRis,
  },
  'python-ris': {
    summary: 'The Open Source RIS behind the MQTT script of Python_RIS',
    load: async () => (await import('./open-source-ris/python-ris.js')).pythonRis,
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
    load: async () => (await import('./shell/nanovna.js')).nanoVna,
  },
  tinysa: {
    summary: 'A tinySA or tinySA Ultra, as a power meter',
    load: async () => (await import('./shell/tinysa.js')).tinySa,
  },
  rotctld: {
    summary: "A rotator behind Hamlib's rotctld",
    load: async () => (await import('./rotctld/driver.js')).rotctld,
  },
  grbl: {
    summary: 'A linear stage or a gantry with GRBL 1.1',
    load: async () => (await import('./grbl/driver.js')).grbl,
  },
  declared: {
    summary: 'A device with simple commands, which the rig describes',
    load: async () => (await import('./declared/driver.js')).declared,
  },
  phaser: {
    summary: "Analog Devices' CN0566 Phaser board, over iiod",
    load: async () => (await import('./phaser/phaser.js')).phaser,
  },
  gnuradio: {
    summary: 'Any radio that GNU Radio drives, over ZeroMQ and XML-RPC',
    load: async () => (await import('./gnuradio/driver.js')).gnuRadio,
  },
  pluto: {
    summary: 'An ADALM-Pluto or another AD936x radio, over iiod',
    load: async () => (await import('./ad936x/pluto.js')).pluto,
  },
  'phaser-pluto': {
    summary: 'The ADALM-Pluto behind a Phaser, over iiod',
    load: async () => (await import('./phaser/pluto.js')).pluto,
  },
});
