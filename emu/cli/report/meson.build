report_sources = files('chart.c', 'charts.c', 'command.c', 'files.c', 'inputs.c', 'page.c', 'plan.c',
                       'published.c', 'select.c', 'series.c')
