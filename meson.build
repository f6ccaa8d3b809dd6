project('pim-malloc', 'c',
  version: '0.4.0',
  meson_version: '>=0.61',
  default_options: ['c_std=c99', 'warning_level=3', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
pkgconfig = import('pkgconfig')
public_inc = include_directories('include')

# A subproject installs nothing unless it is told to. So every install_*() and pkgconfig.generate()
# stands under `if installing`, and every installed target has `install: installing`.
installing = get_option('install').disable_auto_if(meson.is_subproject()).allowed()
if installing
  install_headers('include/pim_malloc.h', 'include/pim_malloc_inline.h',
                  'include/pim_malloc_paper.h', 'include/pim_slab.h',
                  'include/pim_slab_inline.h')
endif

# Every target outside tests/ and fuzz/ has `build_by_default: build_all`, so that a subproject
# builds only what its parent uses.
build_all = installing or not meson.is_subproject()

subdir('src')

if host_machine.cpu_family() == 'dpu'
  subdir('src/dpu')
else
  add_project_arguments('-Wconversion', language: 'c')
  if installing
    install_headers('include/pim_emu.h', 'include/pim_inspect.h')
  endif
  subdir('emu')
  cmocka_dep = dependency('cmocka', required: get_option('tests').disable_auto_if(meson.is_subproject()))
  if cmocka_dep.found()
    subdir('tests')
    if host_machine.system() != 'windows' # MinGW has no libFuzzer
      subdir('fuzz')
    endif
  endif
endif
meson.override_dependency('pim-malloc', pim_malloc_dep)
