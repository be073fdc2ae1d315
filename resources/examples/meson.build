example_dir = get_option('datadir') / 'quietline' / 'examples'

simulate = executable('simulate', 'simulate.c', 'simulate_captures.c', 'simulate_flyback.c', dependencies: core)

example_data = custom_target(
  'example-data',
  output: ['simulated-flyback.csv', 'simulated-flyback.s2p', 'simulated-bursts.wav'],
  command: [simulate, '@OUTDIR@'],
  install: true,
  install_dir: example_dir,
)

# Beside their data, for the command line.
foreach name : ['bursts', 'flyback']
  import('fs').copyfile(name + '.quietline', install: true, install_dir: example_dir)
endforeach
