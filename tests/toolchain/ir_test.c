/* Decoding LLVM's IR, in the spellings of clang 14 and of clang 22. */
#include "support/files.h"
#include "toolchain/standin/ir/module.h"

#include <string.h>

static pim_ir_item_t decode(const char *text)
{
    return pim_ir_decode(pim_format("%s", text));
}

static void both_spellings_of_a_load_mean_the_same(void **state)
{
    (void)state;
    static const char *const loads[] = {
        "  %7 = load volatile i64, i64 addrspace(255)* %\"a, b\", align 8, !dbg !9, !tbaa !2",
        "  %7 = load volatile i64, ptr addrspace(255) %\"a, b\", align 8, !dbg !9, !tbaa !2",
    };
    for (size_t index = 0; index < COUNT(loads); index++) {
        pim_ir_item_t load = decode(loads[index]);
        assert_true(pim_ir_is(&load, "load"));
        assert_string_equal(load.name, "%7");
        assert_int_equal(load.operand_count, 2);
        assert_true(pim_ir_is_integer(&load.operands[0].type, 64));
        assert_true(pim_ir_points_into_mram(&load.operands[1].type));
        assert_string_equal(load.operands[1].text, "%\"a, b\"");
        assert_int_equal(pim_ir_alignment(&load), 8);
        assert_non_null(pim_ir_field(&load, "volatile"));
        assert_string_equal(pim_ir_setting(&load, "!dbg"), "!9");
        pim_ir_forget(&load);
    }
}

static void a_pointer_to_an_mram_pointer_is_one_into_wram(void **state)
{
    (void)state;
    pim_ir_item_t store = decode("  store i8 addrspace(255)* null, i8 addrspace(255)** @far");
    assert_true(pim_ir_points_into_mram(&store.operands[0].type));
    assert_int_equal(store.operands[0].kind, PIM_IR_ZEROS);
    assert_false(pim_ir_points_into_mram(&store.operands[1].type));
    assert_string_equal(store.operands[1].global, "far");
    pim_ir_forget(&store);
}

static void attributes_and_flags_of_later_versions_are_passed_over(void **state)
{
    (void)state;
    pim_ir_item_t call = decode("  %1 = tail call unheard_of range(i32 0, 2) i32 (ptr, ...) @f(ptr "
                                "new(a: b) align 4 getelementptr inbounds nuw (i8, ptr @table, i32 "
                                "4), i64 noundef -5) #3, !dbg !8");
    assert_string_equal(call.callee, "f");
    assert_int_equal(call.operand_count, 2);
    assert_int_equal(call.operands[0].alignment, 4);
    assert_string_equal(call.operands[0].global, "table");
    assert_int_equal(call.operands[1].kind, PIM_IR_NUMBER);
    assert_true(call.operands[1].number == -5);
    assert_string_equal(pim_ir_setting(&call, "!dbg"), "!8");
    pim_ir_forget(&call);
}

static void words_inside_a_string_mean_nothing(void **state)
{
    (void)state;
    pim_ir_item_t text = decode("@s = constant [30 x i8] c\"addrspacecast (, align 2; \\22\", "
                                "section \"a\\5Cb\", align 1");
    assert_int_equal(text.kind, PIM_IR_VARIABLE);
    assert_int_equal(text.cast_count, 0);
    assert_int_equal(pim_ir_alignment(&text), 1);
    assert_string_equal(pim_ir_setting(&text, "section"), "a\\b");
    pim_ir_set_string(&text, "section", "\"\n");
    assert_string_equal(pim_ir_setting(&text, "section"), "\"\n");
    pim_ir_forget(&text);
}

static void casts_are_found_at_any_depth(void **state)
{
    (void)state;
    pim_ir_item_t table = decode("@t = global { [1 x ptr addrspace(255)] } { [1 x ptr "
                                 "addrspace(255)] [ptr addrspace(255) addrspacecast (ptr "
                                 "addrspace(4) null to ptr addrspace(255))] }, align 4");
    assert_int_equal(table.cast_count, 1);
    assert_int_equal(table.casts[0].from.kind, PIM_IR_ZEROS);
    assert_true(pim_ir_points_into_mram(&table.casts[0].to));
    pim_ir_edit(&table, table.casts[0].span, "null");
    assert_contains(table.text, "[ptr addrspace(255) null] }, align 4");
    pim_ir_forget(&table);
}

static void an_instruction_of_several_lines_has_its_place(void **state)
{
    (void)state;
    static const char module[] = "define void @f() !dbg !2 {\n"
                                 "  switch i32 0, label %1 [\n    i32 1, label %2\n  ], !dbg !3\n"
                                 "    #dbg_value(i32 0, !5, !DIExpression(), !4)\n"
                                 "}\n"
                                 "!1 = !DIFile(filename: \"k.c\", directory: \"/\")\n"
                                 "!2 = distinct !DISubprogram(name: \"f\", file: !1, line: 4)\n"
                                 "!3 = !DILocation(line: 6, column: 1, scope: !2)\n";
    write_file("module.ll", module, strlen(module));
    pim_ir_t ir = {0};
    pim_error_t error;
    assert_true(pim_ir_read(&ir, "module.ll", &error));
    assert_int_equal(ir.count, 7);
    pim_ir_place_t place = pim_ir_place_of(&ir, &ir.items[1]);
    assert_string_equal(place.file, "k.c");
    assert_int_equal(place.line, 6);
    pim_ir_free(&ir);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_spellings_of_a_load_mean_the_same),
        cmocka_unit_test(a_pointer_to_an_mram_pointer_is_one_into_wram),
        cmocka_unit_test(attributes_and_flags_of_later_versions_are_passed_over),
        cmocka_unit_test(words_inside_a_string_mean_nothing),
        cmocka_unit_test(casts_are_found_at_any_depth),
        cmocka_unit_test(an_instruction_of_several_lines_has_its_place),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
