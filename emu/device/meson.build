device_sources = ['bank.c', 'cam.c']
libpim_device = static_library('pim_device', device_sources)
device_dep = declare_dependency(link_with: libpim_device, include_directories: emu_inc)
