foreach name : ['rules', 'qemu']
  test(name, executable(name + '_test', name + '_test.c', dependencies: [test_files_dep, toolchain_dep]),
       suite: 'timed', timeout: 600)
endforeach
