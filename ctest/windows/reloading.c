/* A plugin host: it loads the DLL, searches and frees it, more often than a process has slots for thread-local
   values. It is not linked against the library, and prints nothing when all is well. */
#include <stdio.h>
#include <varmatch.h>
#include <windows.h>

#define LOAD(library, name) ((__typeof__(name) *)(void (*)(void))GetProcAddress(library, #name))

enum { ROUNDS = 1200 };

static int load_search_and_free(void) {
    varmatch_pattern *pattern;
    size_t count;
    HMODULE library = LoadLibraryA("varmatch.dll");
    if (!library || LOAD(library, varmatch_compile)("{x}{x}", 6, NULL, &pattern, NULL) != VARMATCH_OK) return 0;
    varmatch_status status = LOAD(library, varmatch_count)(pattern, "noon", 4, &count);
    LOAD(library, varmatch_pattern_free)(pattern);
    return FreeLibrary(library) && status == VARMATCH_OK && count == 1;
}

int main(void) {
    for (int round = 0; round < ROUNDS; round++) {
        if (!load_search_and_free()) {
            fprintf(stderr, "round %d failed\n", round);
            return 1;
        }
    }
    return 0;
}
