example_dir = get_option('datadir') / 'quietline' / 'examples'

example_data = custom_target(
  'example-data',
  output: ['simulated-flyback.csv', 'simulated-flyback.s2p'],
  command: [executable('simulate', 'simulate.c', dependencies: core), '@OUTDIR@'],
  install: true,
  install_dir: example_dir,
)

# Beside their data, for the command line.
foreach name : ['flyback']
  import('fs').copyfile(name + '.quietline', install: true, install_dir: example_dir)
endforeach
