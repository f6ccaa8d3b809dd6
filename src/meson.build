# pim_designs maps a design's name to its 'sources' and extra 'includes', as paths below src/.
# Every build of a design, by Meson or by the tool, is pim_core_sources, these, and a HAL port.
pim_core_sources = [
  'core/derived.c',
  'core/heap.c',
  'core/persist.c',
  'core/size_class.c',
  'core/status.c',
  'core/survey.c',
]

pim_designs = {}
subdir('fast')
subdir('paper')
