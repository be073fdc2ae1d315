plot_libraries = [
  core,
  dependency('pangocairo', include_type: 'system'),
  dependency('plplot', include_type: 'system'),
]

plot_sources = files(
  'plot/axes.c',
  'plot/chart_capture.c',
  'plot/chart_emissions.c',
  'plot/chart_import.c',
  'plot/chart_response.c',
  'plot/curves.c',
  'plot/draw.c',
  'plot/figure.c',
  'plot/layers.c',
  'plot/schematic.c',
  'plot/strips.c',
  'plot/symbols.c',
  'plot/theme.c',
  'plot/ticks.c',
)

plot = declare_dependency(
  link_with: static_library('plot', plot_sources, dependencies: plot_libraries),
  dependencies: plot_libraries,
)

ui_libraries = [
  plot,
  dependency('gtk4', version: '>= 4.8', include_type: 'system'),
  dependency('libadwaita-1', version: '>= 1.2', include_type: 'system'),
]

ui_sources = files(
  'document.c',
  'files/autosave.c',
  'files/dialogs.c',
  'files/source_bar.c',
  'import/capture_form.c',
  'import/import_dialog.c',
  'import/import_form.c',
  'pages/capture_view.c',
  'pages/compare.c',
  'pages/device.c',
  'pages/overview.c',
  'pages/pages.c',
  'preferences.c',
  'sidebar/cards.c',
  'sidebar/sidebar.c',
  'sidebar/stage_card.c',
  'sidebar/terminal_cards.c',
  'sidebar/verdict_card.c',
  'widgets/form.c',
  'widgets/pane.c',
  'widgets/panel.c',
  'widgets/plot_link.c',
  'widgets/plot_view.c',
  'widgets/progress.c',
  'widgets/rows.c',
  'widgets/schematic_view.c',
  'widgets/slider.c',
  'window.c',
  'window_edit.c',
  'window_files.c',
  'window_import.c',
  'worker.c',
)

ui = declare_dependency(
  link_with: static_library('ui', ui_sources, dependencies: ui_libraries),
  dependencies: ui_libraries,
)
