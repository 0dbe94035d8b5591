// The host for mbt2wasm's RISC-V assembly, on Linux: every helper of the specification, buffered
// input and output, a deep stack, and run-time errors with their places.
//
//     riscv64-linux-gnu-gcc -O2 -static runtime.c program.s -lm -o program
//
// These environment variables set limits:
//
//     MINIMBT_MAX_STACK    bytes of stack (256 MiB)
//     MINIMBT_MAX_MEMORY   bytes of heap (4 GiB)
//     MINIMBT_TIMEOUT      microseconds of wall-clock time (no limit)
//     MINIMBT_MAX_FRAMES   calls to list after a run-time error (50)
//     MINIMBT_PARENT       the process that started this one, which is to end with it (none)
//
// The exit status is 0 for success, 2 if input or output failed, and 3 if the program did.

#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <ucontext.h>
#include <unistd.h>

enum { EXIT_IO = 2, EXIT_FAILED = 3 };

void minimbt_main(void);

static const char TIME_IS_UP[] = "time limit exceeded";
static volatile sig_atomic_t alarms; // One at the time limit, and one each second from then on.
static const char *volatile failure; // The message of a failure that is being reported.

static _Noreturn void fail(const char *message);

// Output.

static char output[1 << 16];
static volatile size_t output_length;
static volatile sig_atomic_t flushing;
static bool on_terminal, mid_line;

static _Noreturn void quit(int status) {
    fflush(stderr);
    _exit(status);
}

static _Noreturn void cannot(const char *attempt) {
    if (errno == EPIPE) quit(EXIT_SUCCESS);
    fprintf(stderr, "error: cannot %s: %s\n", attempt, strerror(errno));
    quit(EXIT_IO);
}

static void flush(void) {
    if (output_length == 0) return;
    flushing = true;
    for (size_t done = 0; done < output_length;) {
        ssize_t written = write(STDOUT_FILENO, output + done, output_length - done);
        if (written < 0 && errno != EINTR) cannot("write the output");
        if (written > 0) done += written;
    }
    mid_line = output[output_length - 1] != '\n';
    output_length = 0;
    flushing = false;
    if (alarms && !failure) fail(TIME_IS_UP);
}

void minimbt_print_char(int c) {
    output[output_length] = (char)c;
    if (++output_length == sizeof output || (on_terminal && (char)c == '\n')) flush();
}

void minimbt_print_endline(void) { minimbt_print_char('\n'); }

void minimbt_print_int(int n) {
    char digits[10], *end = digits;
    unsigned rest = n < 0 ? -(unsigned)n : (unsigned)n;
    do *end++ = (char)('0' + rest % 10);
    while (rest /= 10);
    if (n < 0) minimbt_print_char('-');
    while (end > digits) minimbt_print_char(*--end);
}

// On a terminal, an error message or the shell's prompt gets a line of its own.
static void finish_output(void) {
    flush();
    if (on_terminal && mid_line) minimbt_print_endline();
}

// Input.

static unsigned char input[1 << 16];
static size_t input_at, input_length;
static bool input_ended; // A terminal would wait again.

static void read_more(void) {
    flush(); // A prompt shows before the wait.
    memmove(input, input + input_at, input_length -= input_at);
    input_at = 0;
    ssize_t length = read(STDIN_FILENO, input + input_length, sizeof input - input_length);
    if (length < 0 && errno != EINTR) cannot("read the input");
    if (length > 0) input_length += length;
    input_ended = length == 0;
}

static inline int peek(size_t ahead) {
    while (input_at + ahead >= input_length) {
        if (input_ended) return EOF;
        read_more();
    }
    return input[input_at + ahead];
}

int minimbt_read_char(void) { return peek(0) == EOF ? EOF : input[input_at++]; }

// Takes all of `text` or none. It waits for a byte only while those before it match.
static bool skip(const char *text) {
    size_t length = 0;
    for (; text[length]; length++)
        if (peek(length) != (unsigned char)text[length]) return false;
    input_at += length;
    return true;
}

// Unicode's white space beyond ASCII, the zero-width space, and the byte-order mark. C has no `\u0085`.
static const char WIDE_SPACES[][4] = {
    "\xc2\x85", u8"\u00a0", u8"\u1680", u8"\u2000", u8"\u2001", u8"\u2002", u8"\u2003",
    u8"\u2004", u8"\u2005", u8"\u2006", u8"\u2007", u8"\u2008", u8"\u2009", u8"\u200a",
    u8"\u200b", u8"\u2028", u8"\u2029", u8"\u202f", u8"\u205f", u8"\u3000", u8"\ufeff",
};

static bool skip_space(void) {
    int c = peek(0);
    if (c == ' ' || (c >= '\t' && c <= '\r')) return input_at++, true;
    if (c < 0x80) return false;
    for (size_t i = 0; i < sizeof WIDE_SPACES / sizeof *WIDE_SPACES; i++)
        if (skip(WIDE_SPACES[i])) return true;
    return false;
}

static bool is_digit(int c) { return c >= '0' && c <= '9'; }

int minimbt_read_int(void) {
    while (skip_space()) {}
    int c = peek(0);
    bool negative = c == '-';
    if (c == '-' || c == '+') input_at++, c = peek(0);
    if (!is_digit(c)) return INT_MIN;
    unsigned n = 0;
    for (; is_digit(c); input_at++, c = peek(0)) n = n * 10 + (unsigned)(c - '0');
    return (int)(negative ? -n : n);
}

// Numbers.

int minimbt_int_of_float(double x) { return x >= INT_MIN && x <= INT_MAX ? (int)x : 0; }
int minimbt_truncate(double x) { return minimbt_int_of_float(x); }
double minimbt_float_of_int(int n) { return n; }
double minimbt_floor(double x) { return floor(x); }
double minimbt_abs_float(double x) { return fabs(x); }
double minimbt_sqrt(double x) { return sqrt(x); }
double minimbt_sin(double x) { return sin(x); }
double minimbt_cos(double x) { return cos(x); }
double minimbt_tan(double x) { return tan(x); }
double minimbt_atan(double x) { return atan(x); }

// Failures. A failed check is an `ebreak`, which the compiler lists in a table.

struct place {
    const char *function;
    size_t line, column;
    const struct place *inlined_at;
};

// An `ebreak`, or the address to which a call returns.
struct site {
    uintptr_t address;
    const char *message; // NULL for a call.
    const struct place *place;
    size_t frame_size; // The frame's last word is the return address. With no frame, `ra` is.
};

// Weak, because a program that cannot fail has no table.
extern const struct {
    const char *file;
    size_t count;
    struct site sites[];
} mbt2wasm_sites __attribute__((weak));

static size_t max_frames;

// The table is in ascending order. A call may return to an `ebreak`, and then the call comes first.
static int compare_sites(const void *left, const void *right) {
    const struct site *a = left, *b = right;
    if (a->address != b->address) return a->address < b->address ? -1 : 1;
    return !b->message - !a->message;
}

static const struct site *site_at(uintptr_t address, bool is_call) {
    struct site key = {.address = address, .message = is_call ? NULL : ""};
    if (!&mbt2wasm_sites) return NULL;
    return bsearch(&key, mbt2wasm_sites.sites, mbt2wasm_sites.count, sizeof key, compare_sites);
}

static void report(const char *message) {
    failure = message;
    finish_output();
    fprintf(stderr, "error: %s\n", message);
}

static _Noreturn void fail(const char *message) {
    report(message);
    quit(EXIT_FAILED);
}

static void print_places(const struct site *site) {
    for (const struct place *at = site->place; at; at = at->inlined_at)
        fprintf(stderr, "  at %s (%s:%zu:%zu)\n", at->function, mbt2wasm_sites.file, at->line, at->column);
}

static void print_calls(const struct site *site, uintptr_t sp, uintptr_t ra) {
    for (size_t depth = 0; site && depth < max_frames; depth++, site = site_at(ra, true)) {
        print_places(site);
        sp += site->frame_size;
        if (site->frame_size) ra = ((const uintptr_t *)sp)[-1];
    }
    if (site) fputs("  ...\n", stderr);
}

// A frame may be larger than a page, so the forbidden region below the stack is wide.
static const size_t GUARD_SIZE = 64 << 20;
static char *guard;

static void on_trap(int number, siginfo_t *info, void *context) {
    const unsigned long *registers = ((ucontext_t *)context)->uc_mcontext.__gregs;
    const struct site *site;
    if (number == SIGTRAP && (site = site_at(registers[REG_PC], false))) {
        report(site->message);
        print_calls(site, registers[REG_SP], registers[REG_RA]);
    } else if (number == SIGSEGV && (uintptr_t)info->si_addr - (uintptr_t)guard < GUARD_SIZE) {
        report("stack overflow");
        // The newest frame is half made, so only the latest call is known.
        if ((site = site_at(registers[REG_RA], true))) print_places(site), fputs("  ...\n", stderr);
    } else {
        report(strsignal(number));
    }
    quit(EXIT_FAILED);
}

// A flush or a report that is under way may finish, but a full pipe holds up the end for only a second.
static void on_alarm(int number) {
    (void)number;
    alarms++;
    if (alarms == 1 && !flushing && !failure) fail(TIME_IS_UP);
    if (alarms == 2 && flushing) {
        fprintf(stderr, "error: %s\n", failure ? failure : TIME_IS_UP);
        quit(EXIT_FAILED);
    }
    if (alarms > 2) _exit(EXIT_FAILED); // Standard error is full too.
}

// Memory.

static size_t memory_left;

static char *map(size_t size) {
    char *start = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

static void *allocate(size_t size) {
    static const size_t ARENA_SIZE = 16 << 20;
    static char *next;
    static size_t room;
    size = (size + 15) & -16;
    if (size > memory_left) fail("out of memory\n  the heap is at its limit");
    if (size > room || !next) {
        room = size > ARENA_SIZE ? size : ARENA_SIZE;
        if (!(next = map(room))) fail("out of memory\n  the system has no more to give");
    }
    memory_left -= size, room -= size, next += size;
    return next - size;
}

void *minimbt_malloc(int size) { return allocate((unsigned)size); }

#define CREATE_ARRAY(name, Element)                               \
    Element *name(int length, Element element) {                  \
        if (length < 0) fail("negative array length");            \
        Element *array = allocate(length * sizeof element);       \
        for (int i = 0; i < length; i++) array[i] = element;      \
        return array;                                             \
    }

typedef void *pointer;
CREATE_ARRAY(minimbt_create_array, int)
CREATE_ARRAY(minimbt_create_float_array, double)
CREATE_ARRAY(minimbt_create_ptr_array, pointer)

// Start-up.

static size_t limit(const char *variable, size_t otherwise) {
    const char *text = getenv(variable);
    if (!text) return otherwise;
    char *end;
    size_t number = strtoull(text, &end, 10);
    if (*end || !is_digit(*text)) {
        fprintf(stderr, "error: %s must be a whole number, not `%s`\n", variable, text);
        quit(EXIT_IO);
    }
    return number;
}

static void catch_signals(void) {
    static char stack[1 << 16];
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    struct sigaction on_failure = {.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGTRAP, &on_failure, NULL);
    sigaction(SIGSEGV, &on_failure, NULL);
    // An alarm must be able to interrupt the flush that the one before it began.
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_alarm, .sa_flags = SA_NODEFER | SA_ONSTACK}, NULL);
    signal(SIGPIPE, SIG_IGN);
}

static void end_with(pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (kill(parent, 0) && errno == ESRCH) raise(SIGKILL);
}

int main(void) {
    static char complaint[1 << 12];
    setvbuf(stderr, complaint, _IOFBF, sizeof complaint);
    on_terminal = isatty(STDOUT_FILENO);
    memory_left = limit("MINIMBT_MAX_MEMORY", (size_t)4 << 30);
    size_t stack_size = limit("MINIMBT_MAX_STACK", 256 << 20) & -16;
    max_frames = limit("MINIMBT_MAX_FRAMES", 50);
    size_t timeout = limit("MINIMBT_TIMEOUT", 0);
    pid_t parent = (pid_t)limit("MINIMBT_PARENT", 0);
    if (parent) end_with(parent);

    errno = ENOMEM;
    guard = stack_size < SIZE_MAX - GUARD_SIZE ? map(GUARD_SIZE + stack_size) : NULL;
    if (!guard || mprotect(guard, GUARD_SIZE, PROT_NONE)) cannot("make the stack");
    static ucontext_t host, program;
    getcontext(&program);
    program.uc_stack = (stack_t){.ss_sp = guard + GUARD_SIZE, .ss_size = stack_size};
    program.uc_link = &host;
    makecontext(&program, minimbt_main, 0);

    catch_signals();
    atexit(finish_output); // On an emulator that has no signals, a failed check calls `exit`.
    struct itimerval timer = {.it_value = {timeout / 1000000, timeout % 1000000}, .it_interval = {.tv_sec = 1}};
    setitimer(ITIMER_REAL, &timer, NULL);
    swapcontext(&host, &program);
    finish_output();
    return EXIT_SUCCESS;
}
