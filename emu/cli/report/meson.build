report_sources = files(
  'chart.c', 'charts.c', 'command.c', 'files.c', 'html.c', 'inputs.c', 'legend.c', 'opening.c',
  'origin.c', 'page.c', 'plan.c', 'published.c', 'select.c', 'series.c',
)
