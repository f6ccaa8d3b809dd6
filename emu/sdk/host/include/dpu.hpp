/* UPMEM's C++ host API, over dpu.h. Programs include it as <dpu>. It needs C++11. */
#ifndef PIM_DPU_HPP
#define PIM_DPU_HPP

#include <atomic>
#include <climits>
#include <cstdarg>
#include <exception>
#include <functional>
#include <memory>
#include <ostream>
#include <string>
#include <vector>

#include <dpu.h>
#include <dpu_log_internals.h>
#include <dpu_management.h>

namespace dpu
{

const unsigned ALLOCATE_ALL = DPU_ALLOCATE_ALL;

class DpuSet;
class DpuSetAsync;

/* Gets a rank and its number, as a callback of dpu_callback does. */
using CallbackFn = std::function<void(DpuSet &, unsigned)>;

/* What every failed call throws. */
class DpuError : public std::exception
{
  public:
    const char *what() const noexcept override
    {
        return text.get();
    }

    static void throwOnErr(dpu_error_t status)
    {
        if (status != DPU_OK) {
            throw DpuError(status);
        }
    }

  private:
    friend class DpuSetAsync;

    explicit DpuError(dpu_error_t cause) : status(cause), text(dpu_error_to_string(cause), free)
    {
    }

    dpu_error_t status;
    std::shared_ptr<char> text;
};

class DpuSymbol
{
  public:
    DpuSymbol(unsigned address, unsigned size) : cSymbol{address, size}
    {
    }

  private:
    friend class DpuSetOps;
    dpu_symbol_t cSymbol;
};

class DpuProgram
{
  public:
    DpuSymbol get(const std::string &name)
    {
        dpu_symbol_t symbol;
        DpuError::throwOnErr(dpu_get_symbol(cProgram, name.c_str(), &symbol));
        return DpuSymbol(symbol.address, symbol.size);
    }

  private:
    friend class DpuSet;
    dpu_program_t *cProgram = nullptr;
};

/* What a set does either at once (DpuSet) or through its queues (DpuSetAsync). The destination of
 * a copy comes first. Offsets and sizes are in bytes. */
class DpuSetOps
{
    /* A variable on the DPUs, by name or as a DpuSymbol. */
    class Variable
    {
      public:
        Variable(const char *text) : name(text)
        {
        }
        Variable(const std::string &text) : name(text.c_str())
        {
        }
        Variable(const DpuSymbol &known) : symbol(known.cSymbol)
        {
        }

      private:
        friend class DpuSetOps;
        const char *name = nullptr;
        dpu_symbol_t symbol = {0, 0};
    };

    template <typename T> using Buffers = std::vector<std::vector<T>>;

    /* Exists only if F can give a block: bool f(sg_block_info *out, dpu_index, block_index). */
    template <typename F>
    using IfGivesBlocks = decltype(void(
        std::declval<F &>()(std::declval<sg_block_info *>(), uint32_t(), uint32_t())));

  public:
    /* ---- One buffer to every DPU ---- */

    template <typename T>
    void copy(Variable to, unsigned offset, const std::vector<T> &from, unsigned size)
    {
        DpuError::throwOnErr(
            to.name != nullptr
                ? dpu_broadcast_to(cSet, to.name, offset, from.data(), size, flags())
                : dpu_broadcast_to_symbol(cSet, to.symbol, offset, from.data(), size, flags()));
    }

    template <typename T> void copy(Variable to, unsigned offset, const std::vector<T> &from)
    {
        copy(to, offset, from, bytesOf(from));
    }

    template <typename T> void copy(Variable to, const std::vector<T> &from, unsigned size)
    {
        copy(to, 0, from, size);
    }

    template <typename T> void copy(Variable to, const std::vector<T> &from)
    {
        copy(to, 0, from);
    }

    /* ---- A buffer for each DPU. Without a size, they must be equally long. ---- */

    template <typename T>
    void copy(Variable to, unsigned offset, const Buffers<T> &from, unsigned size)
    {
        push(DPU_XFER_TO_DPU, to, offset, from, size);
    }

    template <typename T> void copy(Variable to, unsigned offset, const Buffers<T> &from)
    {
        copy(to, offset, from, commonBytes(from));
    }

    template <typename T> void copy(Variable to, const Buffers<T> &from, unsigned size)
    {
        copy(to, 0, from, size);
    }

    template <typename T> void copy(Variable to, const Buffers<T> &from)
    {
        copy(to, 0, from);
    }

    template <typename T>
    void copy(Buffers<T> &to, unsigned size, Variable from, unsigned offset = 0)
    {
        push(DPU_XFER_FROM_DPU, from, offset, to, size);
    }

    template <typename T> void copy(Buffers<T> &to, Variable from, unsigned offset = 0)
    {
        copy(to, commonBytes(to), from, offset);
    }

    /* ---- Scatter-gather, from a get_block_t or a function object. The object is copied byte by
     * byte, as dpu_push_sg_xfer copies arguments. ---- */

    void copyScatterGather(Variable to, unsigned offset, get_block_t blocks, unsigned size,
                           bool checkLength = true)
    {
        scatter(DPU_XFER_TO_DPU, to, offset, blocks, size, checkLength);
    }

    void copyScatterGather(Variable to, get_block_t blocks, unsigned size, bool checkLength = true)
    {
        scatter(DPU_XFER_TO_DPU, to, 0, blocks, size, checkLength);
    }

    void copyScatterGather(get_block_t blocks, unsigned size, Variable from, unsigned offset,
                           bool checkLength = true)
    {
        scatter(DPU_XFER_FROM_DPU, from, offset, blocks, size, checkLength);
    }

    void copyScatterGather(get_block_t blocks, unsigned size, Variable from,
                           bool checkLength = true)
    {
        scatter(DPU_XFER_FROM_DPU, from, 0, blocks, size, checkLength);
    }

    template <typename F, typename = IfGivesBlocks<F>>
    void copyScatterGather(Variable to, unsigned offset, F blocks, unsigned size,
                           bool checkLength = true)
    {
        scatter(DPU_XFER_TO_DPU, to, offset, wrap(blocks), size, checkLength);
    }

    template <typename F, typename = IfGivesBlocks<F>>
    void copyScatterGather(Variable to, F blocks, unsigned size, bool checkLength = true)
    {
        scatter(DPU_XFER_TO_DPU, to, 0, wrap(blocks), size, checkLength);
    }

    template <typename F, typename = IfGivesBlocks<F>>
    void copyScatterGather(F blocks, unsigned size, Variable from, unsigned offset,
                           bool checkLength = true)
    {
        scatter(DPU_XFER_FROM_DPU, from, offset, wrap(blocks), size, checkLength);
    }

    template <typename F, typename = IfGivesBlocks<F>>
    void copyScatterGather(F blocks, unsigned size, Variable from, bool checkLength = true)
    {
        scatter(DPU_XFER_FROM_DPU, from, 0, wrap(blocks), size, checkLength);
    }

    /* Launches the loaded program. */
    void exec()
    {
        DpuError::throwOnErr(dpu_launch(cSet, queued ? DPU_ASYNCHRONOUS : DPU_SYNCHRONOUS));
    }

  private:
    friend class DpuSet;
    friend class DpuSetAsync;

    DpuSetOps(dpu_set_t set, bool isQueued) : cSet(set), queued(isQueued)
    {
    }

    dpu_xfer_flags_t flags() const
    {
        return queued ? DPU_XFER_ASYNC : DPU_XFER_DEFAULT;
    }

    static void require(bool condition)
    {
        DpuError::throwOnErr(condition ? DPU_OK : DPU_ERR_INVALID_MEMORY_TRANSFER);
    }

    template <typename T> static unsigned bytesOf(const std::vector<T> &buffer)
    {
        require(buffer.size() <= UINT_MAX / sizeof(T));
        return static_cast<unsigned>(buffer.size() * sizeof(T));
    }

    template <typename T> static unsigned commonBytes(const Buffers<T> &buffers)
    {
        require(!buffers.empty());
        for (const auto &buffer : buffers) {
            require(buffer.size() == buffers.front().size());
        }
        return bytesOf(buffers.front());
    }

    template <typename T>
    void push(dpu_xfer_t direction, Variable variable, unsigned offset, const Buffers<T> &buffers,
              unsigned size)
    {
        uint32_t index;
        DpuError::throwOnErr(dpu_get_nr_dpus(cSet, &index));
        require(buffers.size() >= index);
        dpu_set_t one;
        DPU_FOREACH (cSet, one, index) {
            DpuError::throwOnErr(dpu_prepare_xfer(one, const_cast<T *>(buffers[index].data())));
        }
        dpu_error_t status =
            variable.name != nullptr
                ? dpu_push_xfer(cSet, direction, variable.name, offset, size, flags())
                : dpu_push_xfer_symbol(cSet, direction, variable.symbol, offset, size, flags());
        if (status != DPU_OK) {
            (void)dpu_prepare_xfer(cSet, nullptr);
        }
        DpuError::throwOnErr(status);
    }

    template <typename F>
    static bool callForBlock(sg_block_info *out, uint32_t dpuIndex, uint32_t blockIndex,
                             void *function)
    {
        return (*static_cast<F *>(function))(out, dpuIndex, blockIndex);
    }

    template <typename F> static get_block_t wrap(F &function)
    {
        return get_block_t{callForBlock<F>, &function, sizeof function};
    }

    void scatter(dpu_xfer_t direction, Variable variable, unsigned offset, get_block_t blocks,
                 unsigned size, bool checkLength)
    {
        auto how =
            static_cast<dpu_sg_xfer_flags_t>((queued ? DPU_SG_XFER_ASYNC : 0) |
                                             (checkLength ? 0 : DPU_SG_XFER_DISABLE_LENGTH_CHECK));
        DpuError::throwOnErr(
            variable.name != nullptr
                ? dpu_push_sg_xfer(cSet, direction, variable.name, offset, size, &blocks, how)
                : dpu_push_sg_xfer_symbol(cSet, direction, variable.symbol, offset, size, &blocks,
                                          how));
    }

    dpu_set_t cSet;
    bool queued;
};

/* An allocation, one of its ranks or one of its DPUs. Copies of an allocation share it, and the
 * last frees it; the pointers from dpus() and ranks() last until then. */
class DpuSet : public DpuSetOps
{
  public:
    static DpuSet allocate(unsigned count = ALLOCATE_ALL, const std::string &profile = "")
    {
        dpu_set_t set;
        DpuError::throwOnErr(dpu_alloc(count, profile.c_str(), &set));
        return withParts(set, true);
    }

    static DpuSet allocateRanks(unsigned count = ALLOCATE_ALL, const std::string &profile = "")
    {
        dpu_set_t set;
        DpuError::throwOnErr(dpu_alloc_ranks(count, profile.c_str(), &set));
        return withParts(set, true);
    }

    std::vector<DpuSet *> &dpus()
    {
        return _dpus;
    }

    std::vector<DpuSet *> &ranks()
    {
        return _ranks;
    }

    DpuProgram load(const std::string &path)
    {
        DpuProgram program;
        DpuError::throwOnErr(dpu_load(cSet, path.c_str(), &program.cProgram));
        return program;
    }

    /* Writes what each DPU printed in its last launch, under a heading. */
    void log(std::ostream &stream)
    {
        for (DpuSet *one : _dpus) {
            size_t bytes;
            std::unique_ptr<char, void (*)(void *)> text(pim_dpu_log_text(one->cSet, &bytes), free);
            DpuError::throwOnErr(text ? DPU_OK : DPU_ERR_NO_PROGRAM_LOADED);
            char heading[32];
            (void)snprintf(heading, sizeof heading, DPU_LOG_FORMAT_HEADER,
                           dpu_get_id(one->cSet.dpu));
            stream << heading;
            stream.write(text.get(), static_cast<std::streamsize>(bytes));
        }
    }

    DpuSetAsync async();

  private:
    friend class DpuSetAsync;

    using Parts = std::vector<std::unique_ptr<DpuSet>>;

    explicit DpuSet(dpu_set_t set) : DpuSetOps(set, false)
    {
    }

    DpuSet *addPart(dpu_set_t set)
    {
        parts->push_back(std::unique_ptr<DpuSet>(new DpuSet(set)));
        return parts->back().get();
    }

    static DpuSet withParts(dpu_set_t set, bool ownsDpus)
    {
        DpuSet whole(set);
        whole.parts.reset(new Parts, [set, ownsDpus](Parts *all) {
            if (ownsDpus) {
                (void)dpu_free(set);
            }
            delete all;
        });
        dpu_set_t cRank;
        DPU_RANK_FOREACH (set, cRank) {
            DpuSet *rank = whole.addPart(cRank);
            rank->_ranks = {rank};
            whole._ranks.push_back(rank);
            rank->addDpus(whole);
        }
        return whole;
    }

    /* Gives this rank a set for each of its DPUs, and lists those in the whole allocation too. */
    void addDpus(DpuSet &whole)
    {
        dpu_set_t cDpu;
        DPU_FOREACH (cSet, cDpu) {
            DpuSet *one = whole.addPart(cDpu);
            one->_ranks = {this};
            one->_dpus = {one};
            _dpus.push_back(one);
            whole._dpus.push_back(one);
        }
    }

    std::shared_ptr<Parts> parts; /* null in a part */
    std::vector<DpuSet *> _dpus;
    std::vector<DpuSet *> _ranks;
};

/* A set whose calls join its ranks' queues. Buffers must last until sync(). */
class DpuSetAsync : public DpuSetOps
{
  public:
    /* A DpuError that the callback throws fails its job; any other exception ends the program. */
    void call(const CallbackFn &callback, bool isBlocking, bool singleCall)
    {
        uint32_t calls = 1;
        if (!singleCall) {
            DpuError::throwOnErr(dpu_get_nr_ranks(cSet, &calls));
        }
        auto how = static_cast<dpu_callback_flags_t>(DPU_CALLBACK_ASYNC |
                                                     (isBlocking ? 0 : DPU_CALLBACK_NONBLOCKING) |
                                                     (singleCall ? DPU_CALLBACK_SINGLE_CALL : 0));
        std::unique_ptr<Pending> pending(new Pending{callback, {calls}});
        DpuError::throwOnErr(dpu_callback(cSet, deliver, pending.get(), how));
        (void)pending.release();
    }

    void call(const CallbackFn &callback)
    {
        call(callback, true, false);
    }

    void sync()
    {
        DpuError::throwOnErr(dpu_sync(cSet));
    }

  private:
    friend class DpuSet;

    struct Pending {
        CallbackFn callback;
        std::atomic<uint32_t> callsLeft;
    };

    explicit DpuSetAsync(dpu_set_t set) : DpuSetOps(set, true)
    {
    }

    static dpu_error_t deliver(dpu_set_t part, uint32_t index, void *argument) noexcept
    {
        Pending *pending = static_cast<Pending *>(argument);
        dpu_error_t status = DPU_OK;
        try {
            DpuSet set = DpuSet::withParts(part, false);
            pending->callback(set, index);
        } catch (const DpuError &error) {
            status = error.status;
        }
        if (--pending->callsLeft == 0) {
            delete pending;
        }
        return status;
    }
};

inline DpuSetAsync DpuSet::async()
{
    return DpuSetAsync(cSet);
}

} // namespace dpu

#endif
