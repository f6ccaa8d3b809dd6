# Each suite is compiled once, and linked with every design.
image_versions = {'persistence': 'v1', 'suspend': 'v2'}
foreach name : ['contract', 'interleaving', 'persistence', 'random', 'suspend']
  suite = static_library(name, name + '_test.c',
                         dependencies: [test_support_dep, pim_native_port_dep])
  foreach design, allocator : pim_native_deps
    program = executable(name + '_' + design, link_whole: suite,
                         dependencies: [test_support_dep, allocator])
    test(name + ' ' + design, program,
         args: name in image_versions ? files('images' / design + '-' + image_versions[name] + '.img') : [],
         suite: 'allocator', timeout: 300)
    if name == 'interleaving' and design == 'fast'
      test('interleaving of arenas', program, args: 'ballast', suite: ['allocator', 'arenas'],
           timeout: 300)
    endif
  endforeach
endforeach

foreach name : ['fast', 'recovery', 'room']
  test(name, executable(name + '_test', name + '_test.c',
                        dependencies: [test_support_dep, pim_native_deps['fast']]),
       suite: 'allocator', timeout: 300)
endforeach

if have_timed_toolchain
  test('power loss', executable('power_loss_test', 'power_loss_test.c',
                                dependencies: [test_support_dep, pim_native_deps['fast'], toolchain_dep]),
       kwargs: with_tool, suite: 'allocator')
endif
