test('tool', executable('tool_test', 'tool_test.c', dependencies: [test_files_dep, toolchain_dep, cjson_dep]),
     env: {'PIM_EMU': pim_emu_tool.full_path()}, depends: pim_emu_tool, suite: 'cli', timeout: 1200)
