device_sources = ['bank.c', 'cam.c', 'recorder.c', 'wording.c']
libpim_device = static_library('pim_device', device_sources, include_directories: emu_inc,
                               build_by_default: build_all)
device_dep = declare_dependency(link_with: libpim_device, dependencies: util_dep)
