// Runs one RISC-V program after another on the real runtime, since to link the C library and start qemu
// cost far more than a program does. For each line of input it forks, loads the file `program` into the
// child, and prints the child's status. The child's streams are the files `input`, `output` and `errors`.

// The runtime reaches the program through these two pointers.
#define minimbt_main (*loaded_main)
#define mbt2wasm_sites (*loaded_sites)
#define main run_loaded
#include "runtime.c"
#undef main

#include <elf.h>
#include <fcntl.h>
#include <sys/wait.h>

__typeof__(loaded_main) loaded_main;
__typeof__(loaded_sites) loaded_sites;

static void require(bool holds, const char *attempt) {
    if (!holds) perror(attempt), _exit(EXIT_FAILURE);
}

static void redirect(int stream, const char *path, int flags) {
    require(dup2(open(path, flags, 0600), stream) == stream, path);
}

// The program is one segment, and its entry point is the address of the two pointers' values.
static void load(void) {
    int file = open("program", O_RDONLY);
    Elf64_Ehdr header;
    require(read(file, &header, sizeof header) == sizeof header, "read the header");
    for (int i = 0; i < header.e_phnum; i++) {
        Elf64_Phdr segment;
        require(pread(file, &segment, sizeof segment, header.e_phoff + i * sizeof segment) > 0, "read a segment");
        if (segment.p_type != PT_LOAD) continue;
        void *start = (void *)segment.p_vaddr;
        int access = PROT_READ | PROT_WRITE | PROT_EXEC, flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED;
        require(mmap(start, segment.p_memsz, access, flags, -1, 0) == start, "map a segment");
        require(pread(file, start, segment.p_filesz, segment.p_offset) >= 0, "load a segment");
    }
    void **pointers = (void **)header.e_entry;
    loaded_main = pointers[0];
    loaded_sites = pointers[1];
}

int main(void) {
    for (char request; read(STDIN_FILENO, &request, 1) == 1;) {
        pid_t child = fork();
        if (child == 0) {
            redirect(STDIN_FILENO, "input", O_RDONLY);
            redirect(STDOUT_FILENO, "output", O_WRONLY | O_CREAT | O_TRUNC);
            redirect(STDERR_FILENO, "errors", O_WRONLY | O_CREAT | O_TRUNC);
            load();
            _exit(run_loaded());
        }
        int status;
        require(waitpid(child, &status, 0) == child, "run the program");
        dprintf(STDOUT_FILENO, "%d\n", status);
    }
}
