standin_sources = files('custom.c', 'decode.c', 'interpret.c', 'loader.c', 'print.c',
                        'stack_depth.c')
