#include "tables.h"

#include "device/standin_abi.h"

#define T PIM_TEST
#define A PIM_FIRST
#define B PIM_SECOND
#define X PIM_RESULT
#define EARLIER PIM_EARLIER

#define BIT_NUMBER PIM_LOAD_CONSTANT(T, "<2>") "add " T ", " T ", <1>; "
#define DMA PIM_LOAD_CONSTANT(T, "((<3>) + 1) * 8") "<custom>" T ", <2>, <1>"

/* clang-format off */
const pim_fixed_form_t pim_fixed_forms[] = {
    {"fault",      "_",          PIM_OP_FAULT_NUMBER, PIM_LOAD_CONSTANT(T, "<1>") "<custom>x0, " T ", x0"},
    {"acquire",    "_ _ nz .",   PIM_OP_ACQUIRE,      BIT_NUMBER "<custom>x0, " T ", x0"},
    {"acquire",    "_ _ nz .+0", PIM_OP_ACQUIRE,      BIT_NUMBER "<custom>x0, " T ", x0"},
    {"release",    "_ _ nz .+1", PIM_OP_RELEASE,      BIT_NUMBER "<custom>x0, " T ", x0"},
    {"ldma",       "_ _ _",      PIM_OP_DMA_READ,     DMA},
    {"sdma",       "_ _ _",      PIM_OP_DMA_WRITE,    DMA},
    {"lw lbu lhu", "_ _ _",      0,                   "<mnemonic> <1>, <3>(<2>)"},
    {"lbs",        "_ _ _",      0,                   "lb <1>, <3>(<2>)"},
    {"lhs",        "_ _ _",      0,                   "lh <1>, <3>(<2>)"},
    {"sw sb sh",   "_ _ _",      0,                   "<mnemonic> <3>, <2>(<1>)"},
    {"jump",       "_",          0,                   "j <1>"},
    {0},
};

const pim_alias_t pim_aliases[] = {
    {"move", 2, "or <1>, <2>, zero<rest>"},
    {"neg",  2, "sub <1>, 0, <2><rest>"},
    {"not",  2, "xor <1>, <2>, -1<rest>"},
    {"jz",   2, "sub zero, <1>, zero, z, <2>"},
    {"jnz",  2, "sub zero, <1>, zero, nz, <2>"},
    {"jeq",  3, "sub zero, <1>, <2>, z, <3>"},
    {"jneq", 3, "sub zero, <1>, <2>, nz, <3>"},
    {"jltu", 3, "sub zero, <1>, <2>, ltu, <3>"},
    {"jleu", 3, "sub zero, <1>, <2>, leu, <3>"},
    {"jgtu", 3, "sub zero, <1>, <2>, gtu, <3>"},
    {"jgeu", 3, "sub zero, <1>, <2>, geu, <3>"},
    {"jlts", 3, "sub zero, <1>, <2>, lts, <3>"},
    {"jles", 3, "sub zero, <1>, <2>, les, <3>"},
    {"jgts", 3, "sub zero, <1>, <2>, gts, <3>"},
    {"jges", 3, "sub zero, <1>, <2>, ges, <3>"},
    {0},
};

#define SUM "add " T ", <2>, <3>; "

const pim_operation_t pim_operations[] = {
    {"add",        true,  2, PIM_CC_ADD,     0, "add <1>, <2>, <3>"},
    {"sub",        true,  2, PIM_CC_SUB,     0, "sub <1>, <2>, <3>"},
    {"and or xor", true,  2, PIM_CC_LOGIC,   0, "<mnemonic> <1>, <2>, <3>"},
    {"andn orn",   true,  2, PIM_CC_LOGIC,   0, "<mnemonic> <1>, <3>, <2>"},
    {"nxor",       true,  2, PIM_CC_LOGIC,   0, "xnor <1>, <2>, <3>"},
    {"nand",       true,  2, PIM_CC_LOGIC,   0, "and " T ", <2>, <3>; not <1>, " T},
    {"nor",        true,  2, PIM_CC_LOGIC,   0, "or " T ", <2>, <3>; not <1>, " T},
    {"lsl",        true,  2, PIM_CC_SHIFT,   0, "sll <1>, <2>, <3>"},
    {"lsr",        true,  2, PIM_CC_SHIFT,   0, "srl <1>, <2>, <3>"},
    {"asr",        true,  2, PIM_CC_SHIFT,   0, "sra <1>, <2>, <3>"},
    {"rol ror",    true,  2, PIM_CC_SHIFT,   0, "<mnemonic> <1>, <2>, <3>"},
    {"clz",        true,  1, PIM_CC_COUNT,   0, "clz <1>, <2>"},
    {"clo",        true,  1, PIM_CC_COUNT,   0, "not " T ", <2>; clz <1>, " T},
    {"cao",        true,  1, PIM_CC_COUNT,   0, "cpop <1>, <2>"},
    {"mul_ul_ul",  true,  2, PIM_CC_MUL,     PIM_OP_MUL8,        "<custom><1>, <2>, <3>"},
    {"cmpb4",      true,  2, PIM_CC_LOGIC,   PIM_OP_CMPB4,       "<custom><1>, <2>, <3>"},
    {"acquire",    false, 2, PIM_CC_ACQUIRE, PIM_OP_TRY_ACQUIRE, SUM "<custom>" T ", " T ", x0; xori <1>, " T ", 1"},
    {"release",    false, 2, PIM_CC_RELEASE, PIM_OP_RELEASE,     SUM "<custom><1>, " T ", x0"},
    {"resume",     false, 2, PIM_CC_BOOT,    PIM_OP_RESUME,      SUM "<custom><1>, " T ", x0"},
    {"stop",       false, 0, PIM_CC_BOOT,    PIM_OP_STOP,        "<custom>x0, x0, x0; addi <1>, zero, 1"},
    {0},
};

#define SHIFTS (PIM_CC_SHIFT | PIM_CC_SHIFT_BY_CONSTANT)
#define SIGNED (PIM_CC_ADD | PIM_CC_SUB | PIM_CC_LOGIC | SHIFTS)
#define USUAL (SIGNED | PIM_CC_COUNT | PIM_CC_MUL | PIM_CC_BOOT)
#define TOP_BIT_OF(value) "srli " T ", " value ", 31"

/* Of two values whose low halves the statement before subtracted: whether the first is greater. */
#define WIDE_GREATER(less) \
    "or " T ", " X ", " EARLIER "; snez " T ", " T "; " less " " A ", " A ", " B "; sltu " T ", " A ", " T

const pim_condition_t pim_conditions[] = {
    {"true",  "",      USUAL | PIM_CC_ACQUIRE,              false, "mv " T ", zero"},
    {"",      "false", PIM_CC_BOOT,                         false, "mv " T ", zero"},
    {"z",     "nz",    USUAL | PIM_CC_ACQUIRE | PIM_CC_SET, false, "mv " T ", " X},
    {"",      "nz",    PIM_CC_RELEASE,                      false, "mv " T ", " X},
    {"xz",    "xnz",   USUAL | PIM_CC_SET,                  true,  "or " T ", " X ", " EARLIER},
    {"pl",    "mi",    SIGNED,                              false, TOP_BIT_OF(X)},
    {"sz",    "snz",   USUAL,                               false, "mv " T ", <1>"},
    {"spl",   "smi",   USUAL,                               false, TOP_BIT_OF("<1>")},
    {"e",     "o",     SHIFTS,                              false, "andi " T ", " X ", 1"},
    {"se",    "so",    SHIFTS,                              false, "andi " T ", <1>, 1"},
    {"nsh32", "sh32",  PIM_CC_SHIFT,                        false, "andi " T ", " B ", 32"},
    {"max",   "nmax",  PIM_CC_COUNT,                        false, "addi " T ", " X ", -32"},
    {"geu",   "ltu",   PIM_CC_SUB,                          false, "sltu " T ", " A ", " B},
    {"leu",   "gtu",   PIM_CC_SUB,                          false, "sltu " T ", " B ", " A},
    {"ges",   "lts",   PIM_CC_SUB,                          false, "slt " T ", " A ", " B},
    {"les",   "gts",   PIM_CC_SUB,                          false, "slt " T ", " B ", " A},
    {"xleu",  "xgtu",  PIM_CC_SUB,                          true,  WIDE_GREATER("sltu")},
    {"xles",  "xgts",  PIM_CC_SUB,                          true,  WIDE_GREATER("slt")},
    {"nc",    "c",     PIM_CC_ADD,                          false, "sltu " T ", " X ", " A},
    {"nov",   "ov",    PIM_CC_ADD,                          false,
     "xor " A ", " A ", " X "; xor " B ", " B ", " X "; and " T ", " A ", " B "; " TOP_BIT_OF(T)},
    {"nov",   "ov",    PIM_CC_SUB,                          false,
     "xor " B ", " A ", " B "; xor " A ", " A ", " X "; and " T ", " A ", " B "; " TOP_BIT_OF(T)},
    {"nc5 nc6 nc7 nc8 nc9 nc10 nc11 nc12 nc13 nc14", "", PIM_CC_ADD, false,
     "xor " A ", " A ", " B "; xor " A ", " A ", " X "; slli " T ", " A ", 31 - <2>; " TOP_BIT_OF(T)},
    {"small", "large", PIM_CC_MUL,                          false,
     "or " T ", " A ", " B "; srli " T ", " T ", 8; andi " T ", " T ", 255"},
    {0},
};

const pim_fixed_register_t pim_fixed_registers[] = {
    {"one",  0,         "addi <1>, zero, 1"},
    {"lneg", 0,         "addi <1>, zero, -1"},
    {"mneg", 0,         "lui <1>, 0x80000"},
    {"id",   PIM_OP_ID, "<custom><1>, x0, x0"},
    {"id2",  PIM_OP_ID, "<custom><1>, x0, x0; slli <1>, <1>, 1"},
    {"id4",  PIM_OP_ID, "<custom><1>, x0, x0; slli <1>, <1>, 2"},
    {"id8",  PIM_OP_ID, "<custom><1>, x0, x0; slli <1>, <1>, 3"},
    {0},
};
/* clang-format on */
