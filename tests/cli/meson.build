foreach name : ['run', 'debugging', 'help', 'image', 'bench', 'budget']
  test(name, executable(name + '_test', name + '_test.c', dependencies: [test_files_dep, toolchain_dep, cjson_dep]),
       kwargs: with_tool, suite: 'cli')
endforeach

# The tests build it as a user would. This has every build check it as well.
executable('kv_host', '../../docs/examples/kv/host.c', dependencies: pim_dpu_dep)
