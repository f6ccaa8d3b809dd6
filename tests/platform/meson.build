foreach name : ['paths', 'system']
  test(name, executable(name + '_test', name + '_test.c', dependencies: test_files_dep), suite: 'platform')
endforeach

if host_machine.system() != 'windows' and not meson.is_cross_build()
  foreach name : ['process', 'setup']
    test(name, executable(name + '_test', name + '_test.c', dependencies: test_files_dep),
         env: {'ROOT': meson.project_source_root()}, suite: 'platform', timeout: 120)
  endforeach
endif
