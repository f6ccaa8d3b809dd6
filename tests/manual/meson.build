# The packaging test follows the guide, and checks the links of the installed copy.
test('links', find_program('manual.py'), args: ['links', meson.project_source_root()], suite: 'manual')
