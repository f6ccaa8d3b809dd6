libpim_device = static_library('pim_device', 'bank.c', 'cam.c')
device_dep = declare_dependency(link_with: libpim_device, include_directories: emu_inc)
