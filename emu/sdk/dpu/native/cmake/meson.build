# find_package(pim-sdk). The files find the rest from their own place, so a prefix may be moved.
libdir = get_option('libdir')
prefix = get_option('prefix')
if not import('fs').is_absolute(libdir)
  prefix = '${CMAKE_CURRENT_LIST_DIR}/../..'
  foreach part : libdir.split('/')
    prefix += '/..'
  endforeach
endif
package = {
  'INCLUDEDIR': prefix / get_option('includedir'),
  'FLAGS': ' '.join(sdk_flags),
  'VERSION': meson.project_version(),
}
foreach name : ['pim-sdk-config.cmake', 'pim-sdk-config-version.cmake']
  configure_file(input: name + '.in', output: name, configuration: package, format: 'cmake@',
                 install: true, install_dir: libdir / 'cmake/pim-sdk')
endforeach
