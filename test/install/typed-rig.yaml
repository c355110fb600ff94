carrierHz: 5.5e9
plugins: [typed-plugin.mjs]
devices:
  sensor: { driver: amplified, amplifierDb: 20 }
