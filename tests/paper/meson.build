foreach design : ['sw', 'sw-lru', 'hwsw']
  test('tree ' + design,
       executable('tree_' + design, 'tree_test.c',
                  dependencies: [test_support_dep, pim_native_deps[design]]),
       suite: 'paper')
endforeach
