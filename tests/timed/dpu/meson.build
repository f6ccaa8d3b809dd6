assembler = static_library('test_assembler', 'assembler.c', dependencies: [test_files_dep, timed_dep])
foreach name : ['operations', 'memory', 'control', 'checker']
  test('dpu ' + name,
       executable(name + '_test', name + '_test.c', link_with: assembler,
                  dependencies: [test_files_dep, timed_dep]),
       suite: 'timed', timeout: 600)
endforeach
