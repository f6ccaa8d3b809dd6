bench_deps = [toolchain_dep, cjson_dep, zlib_dep]
bench_dep = declare_dependency(
  dependencies: bench_deps,
  link_with: static_library('pim_bench',
    'churn.c', 'input/lines.c', 'input/trace.c', 'kernel.c', 'micro.c', 'replay.c', 'rows.c',
    'trace.c',
    dependencies: bench_deps),
)
