# Sources name each other's headers from here: "device/bank.h".
emu_inc = include_directories('.')

cjson_dep = dependency('libcjson', required: get_option('tool'))
zlib_dep = dependency('zlib', required: get_option('tool'))
libelf_dep = dependency('libelf', required: get_option('tool'))
have_tool = cjson_dep.found() and zlib_dep.found() and libelf_dep.found()

# The tool looks for clang when it runs. The build looks only to decide which tests it can offer.
clang = find_program('clang', required: false)
have_timed_toolchain = have_tool and clang.found() and find_program('ld.lld', required: false).found()
if have_timed_toolchain # Apple's clang has no RISC-V target
  have_timed_toolchain = run_command(clang, '--print-targets', check: false).stdout().contains('riscv32')
endif

subdir('platform')
subdir('device')
subdir('native')
subdir('native/inspect')
subdir('sdk/dpu')
subdir('sdk/dpu/native')
if have_tool
  # The tool compiles these when it runs, so they are installed in the checkout's layout.
  installed_sources = get_option('datadir') / 'pim-malloc'
  if installing
    built_examples = []
    foreach name : ['kv', 'recover', 'spmv']
      built_examples += ['examples' / name / name, 'examples' / name / 'kernel']
    endforeach
    foreach folder : ['include', 'src', 'emu/platform', 'emu/device', 'emu/native', 'emu/sdk/dpu',
                      'emu/sdk/host/include', 'emu/sdk/host/python', 'emu/toolchain/bin',
                      'emu/bench/kernels', 'docs']
      install_subdir('..' / folder, install_dir: installed_sources / folder, strip_directory: true,
                     exclude_files: built_examples, exclude_directories: '__pycache__')
    endforeach
    install_man('../docs/pim-emu.1')
  endif

  subdir('timed')
  subdir('sdk/host')
  subdir('toolchain')
  subdir('bench')

  # What the tool uses when it runs. Whatever builds the tool builds these too.
  tool_needs = [libpim_dpu, upmem_home, libpim_sdk, libpim_malloc, libpim_emu]
  subdir('cli')
  tool_targets = [pim_emu_tool] + tool_needs
  alias_target('tool', tool_targets)
endif
