example_dir = get_option('datadir') / 'quietline' / 'examples'

simulate = executable('simulate', 'simulate.c', 'simulate_benches.c', 'simulate_captures.c', 'simulate_flyback.c', dependencies: core)

example_data = custom_target(
  'example-data',
  output: [
    'simulated-0A.s4p',
    'simulated-3A.s4p',
    'simulated-6A.s4p',
    'simulated-behind-lisn.csv',
    'simulated-bursts.wav',
    'simulated-capacitor.s1p',
    'simulated-datasheet.csv',
    'simulated-filter-in-lisns.s4p',
    'simulated-flyback.csv',
    'simulated-flyback.s2p',
    'simulated-known-part.csv',
    'simulated-l-loaded.wav',
    'simulated-lisn.s4p',
    'simulated-n-loaded.wav',
    'simulated-open.wav',
    'simulated-ports-12.s2p',
    'simulated-ports-13.s2p',
    'simulated-ports-14.s2p',
    'simulated-ports-23.s2p',
    'simulated-ports-24.s2p',
    'simulated-ports-34.s2p',
    'simulated-prototype.csv',
    'simulated-second-prototype.csv',
    'simulated-socket-noise.csv',
    'simulated-socket.s2p',
  ],
  command: [simulate, '@OUTDIR@'],
  install: true,
  install_dir: example_dir,
)

# Beside their data, for the command line.
example_files = [example_data]
foreach name : [
  '1-modes.lesson',
  '2-datasheet.lesson',
  '3-damping.lesson',
  '4-parasitics.lesson',
  '5-conversion.lesson',
  '6-saturation.lesson',
  '7-detectors.lesson',
  '8-house.lesson',
  '9-built.lesson',
  '10-second-scan.lesson',
  'asymmetric.quietline',
  'buck.quietline',
  'bursts.quietline',
  'flyback.quietline',
  'generic-filter.lib',
  'house.quietline',
  'pfc.quietline',
]
  example_files += import('fs').copyfile(name, install: true, install_dir: example_dir)
endforeach
