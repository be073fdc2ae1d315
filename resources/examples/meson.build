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
  configure_file(input: name + '.quietline', output: '@PLAINNAME@', copy: true, install_dir: example_dir)
endforeach
