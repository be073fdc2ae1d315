project(
  'quietline',
  'c',
  version: '0.2.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=c17', 'warning_level=2', 'buildtype=debugoptimized'],
)

app_id = 'org.quietline.Quietline'
cc = meson.get_compiler('c')
gnome = import('gnome')
i18n = import('i18n')
root_include = include_directories('.')

add_project_arguments(
  cc.get_supported_arguments(
    '-Wcast-align',
    '-Wfloat-conversion',
    '-Wformat-security',
    '-Wimplicit-fallthrough',
    '-Wmissing-prototypes',
    '-Wpointer-arith',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    # Callbacks have fixed signatures, and tables leave their defaults out.
    '-Wno-missing-braces',
    '-Wno-missing-field-initializers',
    '-Wno-unused-parameter',
    '-fno-math-errno',
    # Complex products without the library call that repairs infinities.
    '-fcx-fortran-rules',
  ),
  '-D_DEFAULT_SOURCE',
  '-DGETTEXT_PACKAGE="quietline"',
  '-DQL_APP_ID="@0@"'.format(app_id),
  '-DQL_VERSION="@0@"'.format(meson.project_version()),
  # The oldest libraries that have to do. What newer ones add is used behind a check of their version.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
  '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
  language: 'c',
)

if get_option('fuzzers')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

subdir('core')
subdir('ui')
subdir('resources')
subdir('app')
subdir('po')
alias_target('window', program, schemas, messages[0])
alias_target('programs', program, cli, schemas, messages[0], example_files)
if get_option('tests')
  subdir('tests')
endif
