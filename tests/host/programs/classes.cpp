// The C++ API against ./worker.
#include <cassert>
#include <dpu>
#include <sstream>

using namespace dpu;
using Words = std::vector<uint32_t>;

template <typename F> static std::string refusal(F call)
{
    try {
        call();
    } catch (const DpuError &error) {
        return error.what();
    }
    return "";
}

static void copies_launches_and_logs(DpuSet &set, DpuProgram program)
{
    std::vector<Words> each(set.dpus().size(), Words{2});
    each.back()[0] = 4;
    set.copy("input", each);
    set.exec();
    DpuSymbol total = program.get("total");
    set.copy(each, total);
    assert(each.front()[0] == 500 && each.back()[0] == 250);

    set.copy(std::string("pointers"), 4, Words{7, 8}, 4);
    std::vector<Words> one(1, Words(2));
    set.dpus()[3]->copy(one, 4, "pointers", 4);
    assert(one[0] == (Words{7, 0}));

    std::ostringstream log;
    set.ranks()[1]->log(log);
    assert(log.str() == "=== DPU#0x10000 ===\ninput 2\n=== DPU#0x10001 ===\ninput 4\n");

    each[1].push_back(0);
    assert(refusal([&] { set.copy("input", each); }).find("unequal") != std::string::npos);
    assert(refusal([&] { set.copy("input", one); }) != "");
    assert(refusal([&] { program.get("absent"); }) == "the program has no such symbol");
}

static void queues(DpuSet &set)
{
    std::atomic<unsigned> sum{0};
    std::atomic<unsigned> dpus{0};
    Words zero{0};
    DpuSetAsync queue = set.async();
    queue.copy("total", zero);
    queue.exec();
    queue.call([&](DpuSet &rank, unsigned) {
        std::vector<Words> totals(rank.dpus().size(), Words(1));
        rank.copy(totals, "total");
        for (const Words &total : totals) {
            sum += total[0];
        }
    });
    queue.call([&](DpuSet &whole, unsigned) { dpus += unsigned(whole.dpus().size()); }, false,
               true);
    queue.sync();
    assert(sum == 65 * 500 + 250 && dpus == 66);

    queue.call([&](DpuSet &rank, unsigned) { rank.copy("absent", zero); });
    assert(refusal([&] { queue.sync(); }) == "the program has no such symbol");
}

static void scatters(DpuSet &set)
{
    std::vector<uint64_t> words(set.dpus().size(), 5);
    words.back() = 6;
    auto blocks = [&words](sg_block_info *out, uint32_t dpu, uint32_t block) {
        *out = {reinterpret_cast<uint8_t *>(&words[dpu]), 8};
        return block == 0;
    };
    set.copyScatterGather("block", 8, blocks, 8);
    set.copyScatterGather("block", blocks, 8);
    words.assign(words.size(), 0);
    set.copyScatterGather(blocks, 8, "block", 8u);
    assert(words.front() == 5 && words.back() == 6);
    assert(refusal([&] { set.copyScatterGather(blocks, 16, "block"); }) != "");
    set.copyScatterGather(blocks, 16, "block", false);
}

int main() // NOLINT(bugprone-exception-escape): that fails the test
{
    std::unique_ptr<DpuSet> set(new DpuSet(DpuSet::allocate(66, "sgXferEnable=true")));
    assert(set->ranks().size() == 2 && set->dpus()[65]->ranks()[0] == set->ranks()[1]);
    copies_launches_and_logs(*set, set->load("worker"));
    queues(*set);
    scatters(*set);
    assert(refusal([] { DpuSet::allocateRanks(40); }) != "");
    set.reset();
    assert(DpuSet::allocateRanks(40).dpus().size() == 2560);
}
