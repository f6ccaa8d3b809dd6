foreach name : ['attention', 'commands', 'graph']
  test('bench ' + name,
       executable(name + '_test', name + '_test.c', dependencies: [test_files_dep, bench_dep]),
       env: {'PIM_EMU': pim_emu_tool.full_path(), 'EXAMPLES': meson.project_source_root() / 'docs/examples'},
       depends: pim_emu_tool, suite: 'bench', timeout: 600)
endforeach
