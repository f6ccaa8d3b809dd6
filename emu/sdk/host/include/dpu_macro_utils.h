/* Token pasting under the names that the SDK gives to every host program. */
#ifndef PIM_DPU_MACRO_UTILS_H
#define PIM_DPU_MACRO_UTILS_H

#define _CONCAT_X(x, y) x##y
#define _CONCAT(x, y) _CONCAT_X(x, y)
#define _XSTR(x) #x
#define _STR(x) _XSTR(x)

/* The head of a loop over an iterator. The last arguments are (whole, part[, counter]).
 * After the last pass, `part` is still the last one and `counter` is how many there were. */
#define PIM_EACH_PLAIN(type, first, advance, whole, part)                                          \
    for (type pim_at_ = first(whole); (part) = pim_at_.next, pim_at_.has_next; advance(&pim_at_))
#define PIM_EACH_COUNTED(type, first, advance, whole, part, counter)                               \
    for (type pim_at_ = first(whole);                                                              \
         (counter) = (__typeof__(counter))pim_at_.count, (part) = pim_at_.next, pim_at_.has_next;  \
         advance(&pim_at_))
#define PIM_FOURTH(a, b, c, d, ...) d
#define PIM_EACH(type, first, advance, ...)                                                        \
    PIM_FOURTH(__VA_ARGS__, PIM_EACH_COUNTED, PIM_EACH_PLAIN, )(type, first, advance, __VA_ARGS__)

#endif
