#include "checked.h"

static void swap(Doubles a, int i, int j) {
    double held = AT(a, i);
    AT(a, i) = AT(a, j);
    AT(a, j) = held;
}

static void reverse_bits(Doubles re, Doubles im, int n) {
    for (int i = 1, j = 0; i < n; i++) {
        int bit = n / 2;
        for (; j >= bit; bit /= 2) j -= bit;
        j += bit;
        if (i < j) swap(re, i, j), swap(im, i, j);
    }
}

static void transform(Doubles re, Doubles im, int n, double direction) {
    reverse_bits(re, im, n);
    for (int half = 1; half < n; half *= 2) {
        double angle = direction * 3.141592653589793 / half, step_re = cos(angle), step_im = sin(angle);
        for (int start = 0; start < n; start += 2 * half) {
            double w_re = 1, w_im = 0;
            for (int k = start; k < start + half; k++) {
                double t_re = AT(re, k + half) * w_re - AT(im, k + half) * w_im;
                double t_im = AT(re, k + half) * w_im + AT(im, k + half) * w_re;
                AT(re, k + half) = AT(re, k) - t_re;
                AT(im, k + half) = AT(im, k) - t_im;
                AT(re, k) = AT(re, k) + t_re;
                AT(im, k) = AT(im, k) + t_im;
                double next_re = w_re * step_re - w_im * step_im;
                w_im = w_re * step_im + w_im * step_re;
                w_re = next_re;
            }
        }
    }
}

static void random_polynomial(Doubles re, Doubles im, int n) {
    for (int i = 0; i < n; i++) {
        AT(re, i) = i < n / 2 ? random_below(10) : 0;
        AT(im, i) = 0;
    }
}

void minimbt_main(void) {
    int n = minimbt_read_int(), rounds = minimbt_read_int(), check = 0;
    Doubles a_re = make_Doubles(n, 0), a_im = make_Doubles(n, 0);
    Doubles b_re = make_Doubles(n, 0), b_im = make_Doubles(n, 0);
    for (; rounds > 0; rounds--) {
        random_polynomial(a_re, a_im, n);
        random_polynomial(b_re, b_im, n);
        transform(a_re, a_im, n, 1);
        transform(b_re, b_im, n, 1);
        for (int i = 0; i < n; i++) {
            double product_re = AT(a_re, i) * AT(b_re, i) - AT(a_im, i) * AT(b_im, i);
            AT(a_im, i) = AT(a_re, i) * AT(b_im, i) + AT(a_im, i) * AT(b_re, i);
            AT(a_re, i) = product_re;
        }
        transform(a_re, a_im, n, -1);
        for (int i = 0; i < n; i++) check = check * 31 + int_of_float(floor(AT(a_re, i) / n + 0.5));
    }
    minimbt_print_int(check);
}
