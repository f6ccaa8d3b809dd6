# Each suite is compiled once, and linked with every design.
foreach name : ['contract', 'interleaving', 'persistence', 'random']
  suite = static_library(name, name + '_test.c',
                         dependencies: [test_support_dep, pim_native_port_dep])
  foreach design, allocator : pim_native_deps
    test(name + ' ' + design,
         executable(name + '_' + design, link_whole: suite,
                    dependencies: [test_support_dep, allocator]),
         args: name == 'persistence' ? files('images' / design + '-v1.img') : [],
         suite: 'allocator', timeout: 300)
  endforeach
endforeach

test('fast', executable('fast_test', 'fast_test.c', dependencies: [test_support_dep, pim_native_deps['fast']]),
     suite: 'allocator')
