// What the C twins of bench/programs share: arrays that check their indices, checked division, and a
// bump allocator, so that C pays no more for a heap than the compiler's output does.
// Compile with -fwrapv and -ffp-contract=off, which give C the language's arithmetic.

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

int minimbt_read_int(void);
void minimbt_print_int(int n);
void *minimbt_malloc(int size);
void minimbt_main(void);

#define CHECK(condition) (__builtin_expect(!(condition), 0) ? __builtin_trap() : (void)0)

static inline void *allocate(size_t size) {
    enum { CHUNK = 1 << 16 };
    static char *next, *end;
    size = (size + 7) & -8;
    if (size > CHUNK) return minimbt_malloc(size);
    if (__builtin_expect((size_t)(end - next) < size, 0)) next = minimbt_malloc(CHUNK), end = next + CHUNK;
    next += size;
    return next - size;
}

// An array is a length and a pointer, passed by value, so that gcc can keep both in registers.
#define ARRAY(Name, Element)                                         \
    typedef struct {                                                 \
        Element *items;                                              \
        int length;                                                  \
    } Name;                                                          \
    static inline Name make_##Name(int length, Element element) {    \
        CHECK(length >= 0);                                          \
        Name array = {allocate(length * sizeof element), length};    \
        for (int i = 0; i < length; i++) array.items[i] = element;   \
        return array;                                                \
    }

ARRAY(Ints, int)
ARRAY(Doubles, double)
ARRAY(Bools, bool)

static inline int checked(int index, int length) {
    CHECK((unsigned)index < (unsigned)length);
    return index;
}

#define AT(array, index) (array).items[checked(index, (array).length)]

// RISC-V gives 0 for INT_MIN % -1, as the language does.
static inline int rem(int dividend, int divisor) {
    CHECK(divisor != 0);
    return dividend % divisor;
}

static inline int int_of_float(double x) { return x >= INT_MIN && x <= INT_MAX ? (int)x : 0; }

static inline int random_below(int bound) {
    static int seed = 1;
    seed = seed * 1664525 + 1013904223;
    int high = rem(seed / 256, bound);
    return high < 0 ? high + bound : high;
}
