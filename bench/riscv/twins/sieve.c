#include "checked.h"

static int eratosthenes(Bools composite, int limit, int *twins) {
    for (int i = 0; i <= limit; i++) AT(composite, i) = i < 2;
    for (int p = 2; p * p <= limit; p++)
        if (!AT(composite, p))
            for (int multiple = p * p; multiple <= limit; multiple += p) AT(composite, multiple) = true;
    int primes = 0;
    for (int n = 2; n <= limit; n++)
        if (!AT(composite, n)) {
            primes++;
            if (!AT(composite, n - 2)) ++*twins;
        }
    return primes;
}

static int totient_sum(Ints phi, Ints primes, int limit) {
    for (int i = 0; i <= limit; i++) AT(phi, i) = 0;
    int count = 0, sum = 1;
    for (int n = 2; n <= limit; n++) {
        if (AT(phi, n) == 0) {
            AT(phi, n) = n - 1;
            AT(primes, count) = n;
            count++;
        }
        bool coprime = true;
        for (int j = 0; coprime && j < count && AT(primes, j) * n <= limit; j++) {
            int p = AT(primes, j);
            coprime = rem(n, p) != 0;
            AT(phi, n * p) = AT(phi, n) * (coprime ? p - 1 : p);
        }
        sum = (sum + AT(phi, n)) % 1000000007;
    }
    return sum;
}

void minimbt_main(void) {
    int limit = minimbt_read_int(), rounds = minimbt_read_int(), check = 0;
    Bools composite = make_Bools(limit + 1, false);
    Ints phi = make_Ints(limit + 1, 0), primes = make_Ints(limit / 2, 0);
    for (int round = 0; round < rounds; round++) {
        int twins = 0, count = eratosthenes(composite, limit - round, &twins);
        check = check * 31 + count + twins + totient_sum(phi, primes, limit - round);
    }
    minimbt_print_int(check);
}
