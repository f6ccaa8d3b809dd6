bench_deps = [toolchain_dep, cjson_dep, zlib_dep, cc.find_library('m', required: false)]
bench_dep = declare_dependency(
  dependencies: bench_deps,
  link_with: static_library('pim_bench',
    'batch.c', 'buddy_cache.c', 'churn.c', 'contention.c', 'heap_size.c', 'input/lines.c',
    'input/trace.c', 'kernel.c', 'micro.c', 'replay.c', 'rows.c', 'trace.c',
    dependencies: bench_deps),
)
