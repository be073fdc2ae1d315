cli_sources = files(
  'cli/capture_options.c',
  'cli/check.c',
  'cli/command.c',
  'cli/compare.c',
  'cli/convert.c',
  'cli/design.c',
  'cli/export.c',
  'cli/extract.c',
  'cli/impedance.c',
  'cli/insertion_loss.c',
  'cli/limit.c',
  'cli/main.c',
  'cli/meter.c',
  'cli/outlet.c',
  'cli/parts.c',
  'cli/plot.c',
  'cli/predict.c',
  'cli/read.c',
  'cli/receive.c',
  'cli/safety.c',
  'cli/sparams.c',
  'cli/spectrum.c',
  'cli/sweep.c',
  'cli/table_options.c',
  'cli/tolerance.c',
)

translations = static_library(
  'translations',
  'translations.c',
  c_args: '-DQL_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  dependencies: core,
)

cli = executable('quietline-cli', cli_sources, link_with: translations, dependencies: plot, install: true)

# The window tests run the same application.
application = declare_dependency(
  sources: [resources],
  link_with: static_library('application', 'application.c', 'shortcuts.c', link_with: translations, dependencies: ui),
  dependencies: ui,
)

program = executable('quietline', 'main.c', dependencies: application, install: true)
