// A qemu plugin that counts the instructions that a program executes, and writes the total to
// standard error. Debian ships no qemu-plugin.h, so the few functions that it needs are declared here.

#include <stdint.h>
#include <stdio.h>

struct block;
typedef uint64_t Plugin;
void qemu_plugin_register_vcpu_tb_trans_cb(Plugin, void (*)(Plugin, struct block *));
void qemu_plugin_register_vcpu_tb_exec_cb(struct block *, void (*)(unsigned, void *), int flags, void *);
void qemu_plugin_register_atexit_cb(Plugin, void (*)(Plugin, void *), void *);
size_t qemu_plugin_tb_n_insns(const struct block *);

int qemu_plugin_version = API_VERSION;

#define UNUSED __attribute__((unused))

static size_t executed;

static void on_execute(UNUSED unsigned cpu, void *length) { executed += (size_t)length; }

static void on_translate(UNUSED Plugin plugin, struct block *block) {
    qemu_plugin_register_vcpu_tb_exec_cb(block, on_execute, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void on_end(UNUSED Plugin plugin, UNUSED void *data) { fprintf(stderr, "%zu\n", executed); }

int qemu_plugin_install(Plugin plugin, UNUSED const void *info, UNUSED int argc, UNUSED char **argv) {
    qemu_plugin_register_vcpu_tb_trans_cb(plugin, on_translate);
    qemu_plugin_register_atexit_cb(plugin, on_end, NULL);
    return 0;
}
