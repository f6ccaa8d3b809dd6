input_sources = files(
  'cells.c', 'dates.c', 'edges.c', 'generate.c', 'graph.c', 'ids.c', 'instant.c', 'json.c',
  'lines.c', 'obtain.c', 'reading.c', 'request_names.c', 'requests.c', 'trace.c', 'utf8.c',
  'forms/adjacency.c', 'forms/dimacs.c', 'forms/edge_list.c', 'forms/form.c', 'forms/header.c',
  'forms/konect.c', 'forms/ligra.c', 'forms/matrix_market.c', 'forms/metis.c', 'forms/shape.c',
  'logs/calls.c', 'logs/mtrace.c', 'logs/valgrind.c',
  'requests/objects.c', 'requests/reader.c', 'requests/table.c',
)
