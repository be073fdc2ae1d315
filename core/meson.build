core_libraries = [
  dependency('gio-2.0', version: '>= 2.74', include_type: 'system'),
  dependency('json-glib-1.0', include_type: 'system'),
  dependency('lapacke', include_type: 'system'),
  cc.find_library('m'),
]

# The solver's kernel is built once per vector width; predict/kernel_choice.c picks one at run time.
kernel_flags = {'2': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_flags += {'4': ['-mavx2', '-mfma'], '8': ['-mavx512f', '-mavx512dq']}
endif
kernels = []
foreach lanes, flags : kernel_flags
  kernels += static_library(
    'kernel' + lanes,
    'predict/kernel.c',
    c_args: ['-DQL_LANES=' + lanes, '-ffp-contract=fast'] + flags,
    dependencies: core_libraries,
    include_directories: root_include,
  )
endforeach

core_sources = files(
  'base.c',
  'io/archive.c',
  'io/cell.c',
  'io/correction.c',
  'io/header.c',
  'io/import.c',
  'io/json.c',
  'io/layout.c',
  'io/limit_file.c',
  'io/output_table.c',
  'io/part_file.c',
  'io/project_file.c',
  'io/project_scans.c',
  'io/project_stages.c',
  'io/project_terminals.c',
  'io/recovery.c',
  'io/settings.c',
  'io/sheet.c',
  'io/spectrum.c',
  'io/spice_write.c',
  'io/table.c',
  'io/text.c',
  'io/touchstone_header.c',
  'io/touchstone_read.c',
  'io/touchstone_write.c',
  'io/unit.c',
  'math/eseries.c',
  'math/grid.c',
  'math/interpolate.c',
  'math/linalg.c',
  'math/si.c',
  'model/emissions.c',
  'model/file.c',
  'model/history.c',
  'model/limit.c',
  'model/limit_table.c',
  'model/lumped.c',
  'model/param.c',
  'model/part.c',
  'model/project.c',
  'model/review.c',
  'model/scan.c',
  'model/stage.c',
  'model/stages/chokes.c',
  'model/stages/measured.c',
  'model/stages/x_cap.c',
  'model/stages/y_caps.c',
  'model/terminal.c',
  'model/trace.c',
  'network/convert.c',
  'network/impedance.c',
  'network/modal.c',
  'network/netlist.c',
  'network/network.c',
  'predict/analysis.c',
  'predict/cache.c',
  'predict/circuit.c',
  'predict/comparison.c',
  'predict/kernel_choice.c',
  'predict/prediction.c',
  'predict/response.c',
  'predict/verdict.c',
)

core = declare_dependency(
  link_with: static_library(
    'core',
    core_sources,
    link_whole: kernels,
    dependencies: core_libraries,
    include_directories: root_include,
  ),
  dependencies: core_libraries,
  include_directories: root_include,
)
