#include "checked.h"

#define FIXED(array, index) array[checked(index, sizeof array / sizeof *array)]

static int cells[81];
static bool in_row[90], in_column[90], in_box[90];

typedef struct {
    int row, column, box;
} Place;

static Place place(int at) {
    int row = at / 9, column = at - row * 9;
    return (Place){row, column, row / 3 * 3 + column / 3};
}

static void mark(int at, int digit, bool taken) {
    Place p = place(at);
    FIXED(in_row, p.row * 10 + digit) = taken;
    FIXED(in_column, p.column * 10 + digit) = taken;
    FIXED(in_box, p.box * 10 + digit) = taken;
    FIXED(cells, at) = taken ? digit : 0;
}

static bool allowed(int at, int digit) {
    Place p = place(at);
    return !FIXED(in_row, p.row * 10 + digit) && !FIXED(in_column, p.column * 10 + digit) &&
           !FIXED(in_box, p.box * 10 + digit);
}

static int solutions(int at) {
    if (at == 81) return 1;
    if (FIXED(cells, at) != 0) return solutions(at + 1);
    int found = 0;
    for (int digit = 1; digit != 10; digit++)
        if (allowed(at, digit)) {
            mark(at, digit, true);
            found += solutions(at + 1);
            mark(at, digit, false);
        }
    return found;
}

void minimbt_main(void) {
    for (int at = 0; at <= 80; at++) {
        int digit = minimbt_read_int();
        if (1 <= digit) mark(at, digit, true);
    }
    minimbt_print_int(solutions(0));
}
