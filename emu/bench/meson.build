subdir('host')

bench_deps = [
  toolchain_dep, cjson_dep, zlib_dep, cc.find_library('m', required: false),
  declare_dependency(include_directories: public_inc),
]
bench_sources = [
  'batch.c', 'buddy_cache.c', 'churn.c', 'contention.c', 'design_space.c', 'fragmentation.c',
  'headings.c', 'heap_size.c', 'kernel.c', 'micro.c', 'pairs.c', 'replay.c', 'rows.c', 'sizes.c',
  'table.c', 'tasks.c', 'trace.c', 'workload.c',
  'attention/cache.c', 'attention/costs.c', 'attention/experiment.c', 'attention/serving.c',
  'graph/experiment.c', 'graph/partition.c', 'graph/update.c', 'graph/verify.c',
  'suggest/census.c', 'suggest/classes.c', 'suggest/experiment.c',
]
subdir('input')

bench_dep = declare_dependency(
  dependencies: bench_deps,
  link_with: static_library('pim_bench', bench_sources, input_sources, dependencies: bench_deps,
                            link_with: host_buddy, build_by_default: build_all),
)
