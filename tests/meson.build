test_environment = environment(
  {
    'G_DEBUG': 'fatal-warnings',
    'G_SLICE': 'always-malloc',
    'LC_ALL': 'C.UTF-8',
    'LANGUAGE': '',
    'LSAN_OPTIONS': 'print_suppressions=0:suppressions=' + meson.current_source_dir() / 'leaks.supp',
    'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  },
)
test_arguments = [
  '-DQL_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
  '-DQL_BUILD_DIR="@0@"'.format(meson.project_build_root()),
]

support = declare_dependency(
  link_with: static_library(
    'support',
    ['support/catalogue.c', 'support/spice.c', 'support/support.c', 'support/workbook.c'],
    c_args: test_arguments,
    dependencies: core,
  ),
  compile_args: test_arguments,
  dependencies: core,
)

engine_tests = {
  'app/cli': [],
  'app/output': [],
  'core/built/built': [],
  'core/built/parts': [],
  'core/design/catalogue': [],
  'core/design/design': [],
  'core/design/supply': [],
  'core/extract/extract': [],
  'core/io/import': [],
  'core/io/lessons': [],
  'core/io/models': [],
  'core/io/project': [],
  'core/io/spectrum': [],
  'core/io/tables': [],
  'core/io/touchstone': [],
  'core/io/writing': [],
  'core/math/numbers': [],
  'core/network/network': [],
  'core/predict/comparison': [],
  'core/predict/filters': [],
  'core/predict/sketch': [],
  'core/predict/solver': [],
  'core/predict/survey': [],
  'core/predict/verdict': [],
  'core/predict/wiring': [],
  'core/receiver/receiver': [],
  'ui/plot': [plot],
}
foreach path, more : engine_tests
  name = path.split('/')[-1]
  test(
    name,
    executable('test-' + name, path + '.c', dependencies: [support] + more),
    env: test_environment,
    protocol: 'tap',
    depends: [cli, example_data],
    timeout: 300,
  )
endforeach

test('shared-check', find_program('shared-check.sh'), args: [cli], env: test_environment, protocol: 'tap', timeout: 300)

test(
  'desktop-files',
  find_program('desktop-files.sh'),
  args: meson.project_build_root(),
  env: test_environment,
  protocol: 'tap',
  depends: [cli, desktop_files],
)

# Each parser's fuzz target also runs as a plain test, on its seeds and on all that the fuzzer once found.
foreach name : ['library', 'netlist', 'project', 'table', 'touchstone', 'waveform', 'workbook']
  source = 'fuzz' / name + '.c'
  test(
    'seeds-' + name,
    executable('seeds-' + name, source, 'fuzz/replay.c', c_args: '-DQL_FUZZ_NAME="@0@"'.format(name), dependencies: support),
    env: test_environment,
    protocol: 'tap',
  )
  if get_option('fuzzers')
    executable('fuzz-' + name, source, link_args: '-fsanitize=fuzzer', dependencies: core)
  endif
endforeach

window_support = declare_dependency(
  sources: 'support/window.c',
  dependencies: [support, application, dependency('gtk4-x11', include_type: 'system'), dependency('x11')],
)
foreach name : ['files', 'monkey', 'pages', 'window']
  test(
    name,
    find_program('under-xvfb.sh'),
    args: executable('test-' + name, 'ui' / name + '.c', dependencies: window_support),
    env: test_environment,
    protocol: 'tap',
    depends: [schemas, program],
    is_parallel: false,
    timeout: 300,
  )
endforeach

bench_sources = files(
  'bench/built.c',
  'bench/design.c',
  'bench/figures.c',
  'bench/main.c',
  'bench/parts.c',
  'bench/reader.c',
  'bench/receiver.c',
  'bench/solver.c',
  'bench/wiring.c',
)
executable('bench', bench_sources, dependencies: support)
executable('bench-window', 'bench/window.c', 'bench/figures.c', dependencies: window_support)
