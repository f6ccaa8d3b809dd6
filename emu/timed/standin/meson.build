standin_sources = files('custom.c', 'decode.c', 'dereference.c', 'flow.c', 'interpret.c',
                        'loader.c', 'print.c', 'slots.c', 'stack_depth.c')
