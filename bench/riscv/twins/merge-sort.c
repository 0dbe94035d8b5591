#include "checked.h"

// The generic functions, for one type of item.
#define LIST(List, Item)                                                                       \
    typedef const struct List {                                                                \
        Item item;                                                                             \
        const struct List *rest;                                                               \
    } *List;                                                                                   \
    typedef struct {                                                                           \
        List sorted, rest;                                                                     \
    } Split##List;                                                                             \
    static inline List cons_##Item(Item item, List rest) {                                     \
        struct List *list = allocate(sizeof *list);                                            \
        *list = (struct List){item, rest};                                                     \
        return list;                                                                           \
    }                                                                                          \
    static int length_##Item(List list) { return list ? 1 + length_##Item(list->rest) : 0; }   \
    static List merge_##Item(List a, List b, bool (*before)(Item, Item)) {                     \
        if (!a) return b;                                                                      \
        if (!b) return a;                                                                      \
        if (before(b->item, a->item)) return cons_##Item(b->item, merge_##Item(a, b->rest, before)); \
        return cons_##Item(a->item, merge_##Item(a->rest, b, before));                         \
    }                                                                                          \
    static Split##List prefix_##Item(List list, int count, bool (*before)(Item, Item)) {       \
        if (count > 1) {                                                                       \
            Split##List left = prefix_##Item(list, count / 2, before);                         \
            Split##List right = prefix_##Item(left.rest, count - count / 2, before);           \
            return (Split##List){merge_##Item(left.sorted, right.sorted, before), right.rest}; \
        }                                                                                      \
        return list ? (Split##List){cons_##Item(list->item, NULL), list->rest} : (Split##List){0}; \
    }                                                                                          \
    static List sort_##Item(List list, bool (*before)(Item, Item)) {                           \
        return prefix_##Item(list, length_##Item(list), before).sorted;                        \
    }

LIST(IntList, int)
LIST(DoubleList, double)

static IntList random_list(int length) {
    if (length == 0) return NULL;
    int item = random_below(100003);
    return cons_int(item, random_list(length - 1));
}

static DoubleList map_to_doubles(IntList list, double (*f)(int)) {
    return list ? cons_double(f(list->item), map_to_doubles(list->rest, f)) : NULL;
}

static IntList map_to_ints(DoubleList list, int (*f)(double)) {
    return list ? cons_int(f(list->item), map_to_ints(list->rest, f)) : NULL;
}

static IntList filter(IntList list, bool (*keep)(int)) {
    if (!list) return NULL;
    return keep(list->item) ? cons_int(list->item, filter(list->rest, keep)) : filter(list->rest, keep);
}

static int fold(IntList list, int start, int (*step)(int, int)) {
    return list ? fold(list->rest, step(start, list->item), step) : start;
}

static bool ascending(int a, int b) { return a < b; }
static bool descending(double a, double b) { return a > b; }
static bool odd(int n) { return n % 2 == 1; }
static double fraction(int n) { return n % 1000 / 8.0; }
static int mix(int sum, int n) { return sum * 31 + n; }

void minimbt_main(void) {
    int size = minimbt_read_int(), rounds = minimbt_read_int(), check = 0;
    for (; rounds > 0; rounds--) {
        IntList numbers = sort_int(random_list(size), ascending);
        DoubleList fractions = sort_double(map_to_doubles(filter(numbers, odd), fraction), descending);
        check = fold(map_to_ints(fractions, int_of_float), fold(numbers, check, mix), mix);
    }
    minimbt_print_int(check);
}
