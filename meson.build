project('pim-malloc', 'c',
  version: '0.1.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c99', 'warning_level=3', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments('-Wconversion', language: 'c')
public_inc = include_directories('include')

subdir('src')

subdir('emu')

cmocka_dep = dependency('cmocka', required: get_option('tests').disable_auto_if(meson.is_subproject()))
if cmocka_dep.found()
  subdir('tests')
  subdir('fuzz')
endif
