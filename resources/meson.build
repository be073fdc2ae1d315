subdir('examples')

resources = gnome.compile_resources(
  'resources',
  'quietline.gresource.xml',
  dependencies: example_data,
  source_dir: [meson.current_source_dir(), meson.current_build_dir(), meson.project_source_root() / 'docs'],
)

# For running from the build tree.
schemas = gnome.compile_schemas(build_by_default: true, depend_files: app_id + '.gschema.xml')
install_data(app_id + '.gschema.xml', install_dir: get_option('datadir') / 'glib-2.0' / 'schemas')
install_data(
  'icons/scalable/apps' / app_id + '.svg',
  install_dir: get_option('datadir') / 'icons' / 'hicolor' / 'scalable' / 'apps',
)
install_man('quietline.1', 'quietline-cli.1')

# The source's suffix, the installed one, the kind of merge and the folder.
desktop_files = []
foreach row : [
  ['.desktop.in', '.desktop', 'desktop', 'applications'],
  ['.metainfo.xml.in', '.metainfo.xml', 'xml', 'metainfo'],
  ['.mime.xml.in', '.xml', 'xml', 'mime' / 'packages'],
]
  desktop_files += i18n.merge_file(
    input: app_id + row[0],
    output: app_id + row[1],
    type: row[2],
    po_dir: meson.project_source_root() / 'po',
    install: true,
    install_dir: get_option('datadir') / row[3],
  )
endforeach

gnome.post_install(glib_compile_schemas: true, update_mime_database: true)
