/* Detaching and attaching. With the runs drained, the descriptors say everything: the pool and
 * the lists are rebuilt from them, for whatever tasklet count the new program has. */
#include "pool.h"
#include "span.h"

void pim_design_store(void)
{
    pim_trim_all();
}

static bool rebuild_pool(void)
{
    uint32_t page = first_page();
    if (!pim_fast_no_spans(page - 1, page)) {
        return false;
    }
    while (page < end_page()) {
        span_t span;
        if (pim_fast_no_spans(page, page + 1)) {
            pool_flip(page++, 1);
        } else if (pim_fast_read_span(page, &span) &&
                   pim_fast_no_spans(page + 1, page + span.head.pages)) {
            page += span.head.pages;
            fast()->pool.used_pages += span.head.pages;
        } else {
            return false;
        }
    }
    return true;
}

static void rebuild_arenas(void)
{
    span_t span;
    for (uint32_t page = first_page(); page < end_page(); page++) {
        if (pool_has(page)) {
            continue;
        }
        read_descriptor(page, &span);
        span.head.owner = (uint8_t)(span.head.owner % fast()->tasklets);
        if (span.head.free_slots != 0) {
            list_span(list_of(&fast()->arenas[span.head.owner], span.head.kind), page, &span);
        }
        write_descriptor(page, &span);
        page += span.head.pages - 1u;
    }
}

bool pim_design_load(void)
{
    pim_fast_configure();
    if (!rebuild_pool()) {
        return false;
    }
    rebuild_arenas();
    return true;
}
