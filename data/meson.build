resource_files = import('gnome').compile_resources('resources', 'fringe.gresource.xml',
  source_dir: meson.project_source_root(),
  c_name: 'fringe',
)
resources = resource_files[0]
