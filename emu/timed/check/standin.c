/* Follows the stand-in's instructions, each just before it is executed. */
#include "arithmetic.h"
#include "state.h"
#include "timed/standin/execute.h"
#include "timed/standin/flow.h"

static uint32_t value_in(const actor_t *actor, uint32_t number)
{
    return actor->tasklet->reg[number];
}

/* A register's value is used. Once that is reported, its doubts are settled. */
static inline void use(check_t *check, actor_t *actor, uint32_t number, deed_t deed)
{
    if (actor->reg[number].doubts != 0 && pim_journal_use(check, actor, actor->reg[number], deed)) {
        actor->reg[number] = SHADOW_CLEAN;
    }
}

/* ---- Arithmetic ---- */

static shadow_t with_doubts(uint32_t doubts, shadow_t a, shadow_t b)
{
    return doubts != 0 ? (shadow_t){doubts, a.doubts != 0 ? a.tag : b.tag} : SHADOW_CLEAN;
}

OUT_OF_LINE shadow_t compute(check_t *check, const actor_t *actor,
                             const pim_instruction_t *instruction)
{
    operand_t a = {value_in(actor, instruction->rs1), actor->reg[instruction->rs1]};
    operand_t b = {value_in(actor, instruction->rs2) + instruction->immediate,
                   actor->reg[instruction->rs2]};
    if ((a.shadow.doubts | b.shadow.doubts) != 0) {
        return with_doubts(pim_result_doubts(instruction->op, a, b), a.shadow, b.shadow);
    }
    tag_t tag = pim_result_tag(instruction->op, a, b);
    if (tag == TAG_MIXED) { /* a pointer is made into an index or a hash */
        keep_block(check, a.shadow.tag);
        keep_block(check, b.shadow.tag);
    }
    return (shadow_t){0, tag};
}

static inline shadow_t result_of(check_t *check, const actor_t *actor,
                                 const pim_instruction_t *instruction)
{
    shadow_t a = actor->reg[instruction->rs1];
    shadow_t b = actor->reg[instruction->rs2];
    bool keeps_tag = a.tag == TAG_NONE || instruction->op == OP_ADD;
    return keeps_tag && (a.doubts | b.doubts | b.tag) == 0 ? a : compute(check, actor, instruction);
}

/* The halves of an operation on 64 bits pass a carry from the low one to the high one. */
OUT_OF_LINE void compute_half(check_t *check, actor_t *actor, const pim_instruction_t *instruction)
{
    shadow_t result = result_of(check, actor, instruction);
    shadow_t *carry = &actor->reg[REG_CARRY];
    if (instruction->op == OP_ADD_LOW || instruction->op == OP_SUB_LOW) {
        *carry = with_doubts(result.doubts, result, result);
    } else if (carry->doubts != 0) {
        result = (shadow_t){instruction->op >= OP_EQUAL64 ? 1 : ALL_BITS, carry->tag};
    }
    actor->reg[instruction->rd] = result;
}

OUT_OF_LINE void branch_in_doubt(check_t *check, actor_t *actor,
                                 const pim_instruction_t *instruction)
{
    operand_t a = {value_in(actor, instruction->rs1), actor->reg[instruction->rs1]};
    operand_t b = {value_in(actor, instruction->rs2), actor->reg[instruction->rs2]};
    if (pim_result_doubts(instruction->op, a, b) != 0) {
        use(check, actor, instruction->rs1, DID_BRANCH_ON);
        use(check, actor, instruction->rs2, DID_BRANCH_ON);
    }
}

/* A new frame is unwritten, whatever an earlier call left there. */
OUT_OF_LINE void move_stack(check_t *check, actor_t *actor, const pim_instruction_t *instruction)
{
    uint32_t old = value_in(actor, REG_SP);
    uint32_t a = value_in(actor, instruction->rs1);
    uint32_t b = value_in(actor, instruction->rs2) + instruction->immediate;
    uint32_t lowered = instruction->op == OP_SUB ? a - b : a + b;
    if (lowered < old && wram_at(check->dpu, lowered, old - lowered) != NULL) {
        pim_shadow_fill(check, lowered, old - lowered, false);
    }
}

/* ---- Loads and stores ---- */

/* False for an address that makes the engine fault. In MRAM it rounds a misaligned one down. */
static inline bool locate(const check_t *check, const actor_t *actor,
                          const pim_instruction_t *instruction, access_t *access)
{
    uint32_t address = value_in(actor, instruction->rs1) + instruction->immediate;
    uint32_t bytes = access_bytes(instruction);
    *access = (access_t){.address = address & ~(bytes - 1),
                         .bytes = bytes,
                         .tag = tag_of(actor->reg[instruction->rs1]),
                         .poll = poll_now(check, actor),
                         .is_half = (instruction->marks & (MARK_LOW_WORD | MARK_HIGH_WORD)) != 0};
    return address - PIM_ABI_WRAM_BASE < check->dpu->wram_bytes || in_mram(address);
}

/* A pointer that the slab made has no tag, unlike one that has overrun a neighbouring variable. */
static inline const slab_t *slab_of(const check_t *check, const access_t *access)
{
    return access->tag == TAG_NONE && access->bytes == SHADOW_BYTES
               ? slab_with_slot(check, access->address)
               : NULL;
}

static inline void load(check_t *check, actor_t *actor, const pim_instruction_t *instruction,
                        const access_t *access, const slab_t *slab)
{
    shadow_t shadow;
    if (slab != NULL) {
        uint32_t node = word_at(check->dpu, access->address);
        shadow = pim_slab_calls_take_node(check, slab, event_now(actor, DID_CALL), node);
    } else {
        shadow = pim_access_load(check, actor, access);
    }
    if (instruction->op == OP_LB || instruction->op == OP_LH) {
        shadow.doubts = extend(shadow.doubts, 8 * access->bytes);
    }
    actor->reg[instruction->rd] = shadow;
}

static inline void store(check_t *check, actor_t *actor, const pim_instruction_t *instruction,
                         const access_t *access, const slab_t *slab)
{
    uint32_t value = value_in(actor, instruction->rs2);
    shadow_t shadow = actor->reg[instruction->rs2];
    if (slab != NULL) {
        use(check, actor, instruction->rs2, DID_PASS_ON);
        pim_slab_calls_put_node(check, slab, event_now(actor, DID_CALL), value, shadow);
        pim_access_trusted_store(check, access->address, access->bytes);
        return;
    }
    if (access->bytes != SHADOW_BYTES) {
        keep_block(check, tag_of(shadow));
    }
    pim_access_store(check, actor, access, value, shadow);
}

OUT_OF_LINE void access_checked(check_t *check, actor_t *actor,
                                const pim_instruction_t *instruction)
{
    use(check, actor, instruction->rs1, DID_ADDRESS_BY);
    access_t access;
    if (!locate(check, actor, instruction, &access)) {
        return;
    }
    const slab_t *slab = slab_of(check, &access);
    if (instruction->op >= OP_SB) {
        store(check, actor, instruction, &access, slab);
    } else {
        load(check, actor, instruction, &access, slab);
    }
}

/* A replay needs every page of MRAM that the launch reads, whoever reads it. */
OUT_OF_LINE void access_trusted(check_t *check, actor_t *actor,
                                const pim_instruction_t *instruction)
{
    access_t access;
    if (!locate(check, actor, instruction, &access)) {
        return;
    }
    if (instruction->op >= OP_SB) {
        pim_access_trusted_store(check, access.address, access.bytes);
    } else if (in_mram(access.address)) {
        (void)open_page(check, access.address);
    }
}

/* ---- Calls, and what only a DPU has ---- */

OUT_OF_LINE void jump(check_t *check, actor_t *actor, const pim_instruction_t *instruction)
{
    uint32_t target = instruction->immediate;
    if (instruction->op == OP_JALR) {
        target =
            check->known->program->isa->link_target(value_in(actor, instruction->rs1) + target);
    }
    if (actor->trust == CHECKED) {
        use(check, actor, instruction->rs1, DID_BRANCH_ON);
        actor->reg[instruction->rd] = SHADOW_CLEAN;
    }
    if (instruction->rd == REG_RA) {
        pim_calls_enter(check, actor, target);
    } else if (instruction->op == OP_JALR) {
        pim_calls_jump(check, actor, target);
    }
}

/* Each conversion of the format takes at least one word of the arguments. */
static void print(check_t *check, const actor_t *actor, uint32_t format, uint32_t arguments)
{
    const uint8_t *pair;
    for (; (pair = wram_at(check->dpu, format, 2)) != NULL && pair[0] != '\0'; format++) {
        if (pair[0] == '%' && pair[1] == '%') {
            format++;
        } else if (pair[0] == '%' && wram_at(check->dpu, arguments, SHADOW_BYTES) != NULL) {
            shadow_t shadow = pim_shadow_get(check, arguments);
            if (shadow.doubts != 0) {
                (void)pim_journal_use(check, actor, shadow, DID_SHOW);
            }
            arguments += SHADOW_BYTES;
        }
    }
}

static void follow_custom(check_t *check, actor_t *actor, const pim_instruction_t *instruction)
{
    uint32_t op = instruction->immediate;
    shadow_t a = actor->reg[instruction->rs1];
    shadow_t b = actor->reg[instruction->rs2];
    if (is_dma(instruction)) {
        actor->dma_mram = tag_of(a);
        actor->dma_wram = tag_of(b);
        use(check, actor, instruction->rs1, DID_PASS_ON);
        use(check, actor, instruction->rs2, DID_PASS_ON);
        use(check, actor, instruction->rd, DID_PASS_ON);
    } else if (op == PIM_OP_PRINT) {
        print(check, actor, value_in(actor, instruction->rs1), value_in(actor, instruction->rs2));
    } else if (op == PIM_OP_EXIT) {
        use(check, actor, instruction->rs1, DID_SHOW);
    } else if (op == PIM_OP_ACQUIRE) {
        use(check, actor, instruction->rs1, DID_ADDRESS_BY);
    } else if (!reads_rd(instruction)) {
        actor->reg[instruction->rd] = with_doubts((a.doubts | b.doubts) != 0 ? ALL_BITS : 0, a, b);
    }
}

OUT_OF_LINE void custom(check_t *check, actor_t *actor, const pim_instruction_t *instruction)
{
    uint32_t op = instruction->immediate;
    check->launch->waker = actor;
    if (op == PIM_OP_RELEASE || op == PIM_OP_SLEEP) {
        pim_order_release(check->dpu, actor->tasklet, value_in(actor, instruction->rs1));
        actor->slept_at_release = op == PIM_OP_SLEEP;
    }
    if (actor->trust == CHECKED) {
        follow_custom(check, actor, instruction);
    }
}

void pim_check_standin(pim_dpu_t *dpu, const tasklet_t *tasklet)
{
    check_t *check = dpu->hook_state;
    actor_t *actor = actor_of(check, tasklet);
    const pim_instruction_t *instruction = &dpu->code[tasklet->pc];
    uint32_t op = instruction->op;
    if (op == OP_CUSTOM) {
        custom(check, actor, instruction);
    } else if (is_jump(instruction)) {
        jump(check, actor, instruction);
    } else if (actor->trust != CHECKED) {
        if (op >= OP_LB && op <= OP_SW) {
            access_trusted(check, actor, instruction);
        }
    } else if (op >= OP_ADD_LOW && op <= OP_BELOW64) {
        compute_half(check, actor, instruction);
    } else if (op >= OP_ADD) {
        if (instruction->rd == REG_SP && op <= OP_SUB) {
            move_stack(check, actor, instruction);
        }
        actor->reg[instruction->rd] = result_of(check, actor, instruction);
    } else if (op >= OP_LB) {
        access_checked(check, actor, instruction);
    } else if (is_branch(instruction)) {
        if ((actor->reg[instruction->rs1].doubts | actor->reg[instruction->rs2].doubts) != 0) {
            branch_in_doubt(check, actor, instruction);
        }
    } else if (op == OP_CONSTANT) {
        actor->reg[instruction->rd] = (shadow_t){0, check->known->notes[tasklet->pc].tag};
    }
}
