# The library for a DPU. UPMEM's headers are not ISO C, so its warnings are the compiler's own.
libpim_malloc = static_library('pim_malloc', pim_design_files[get_option('design')], pim_slab_files,
  'hal_port.c',
  c_args: '-DNR_TASKLETS=@0@'.format(get_option('tasklets')),
  include_directories: public_inc,
  override_options: ['c_std=gnu11', 'warning_level=2'],
  pic: false,
  install: true,
)
pim_malloc_dep = declare_dependency(link_with: libpim_malloc, include_directories: public_inc)
pkgconfig.generate(libpim_malloc, name: 'pim-malloc', description: 'malloc for a DPU\'s MRAM')
