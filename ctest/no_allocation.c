/* Searches with short patterns allocate nothing. This program stands in for glibc's allocator to count the calls,
   so it is apart from the harness, which runs under memory checkers that do the same. */
#include <stdlib.h>

#include "harness/check.h"

void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

static volatile size_t allocations;

static void *counted(void *block) {
    allocations++;
    return block;
}

void *malloc(size_t size) { return counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) { return counted(__libc_calloc(count, size)); }
void *realloc(void *block, size_t size) { return counted(__libc_realloc(block, size)); }
int posix_memalign(void **block, size_t alignment, size_t size) {
    return !(*block = counted(__libc_memalign(alignment, size)));
}

static void search(const varmatch_pattern *pattern, const char *text, size_t length) {
    size_t before = allocations, count, start, written, end, found = 0;
    uint64_t values[4], sum = 0;
    CHECK_OK(varmatch_count(pattern, text, length, &count));
    CHECK_OK(varmatch_scan(pattern, text, length, digest, &sum));
    for (size_t from = 0; found < count; from = start + 1, found++) {
        CHECK_OK(varmatch_find_all(pattern, text, length, from, &start, 1, &written));
        CHECK_OK(varmatch_match_at(pattern, text, length, start, &end, values, COUNT_OF(values)));
        CHECK(written == 1 && end > start);
    }
    CHECK_EQUAL(allocations - before, 0);
}

int main(void) {
    const char *const sources[] = {"{x}{y}{y}{x}", "ab{x}[a-c]{x}", "abc", "{w}{x}{y}{z}{w}\\B"};
    char *text = random_letters(1 << 16);
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    for (options.unit = VARMATCH_UNIT_U8; options.unit <= VARMATCH_UNIT_UTF8; options.unit++)
        for (size_t i = 0; i < COUNT_OF(sources); i++) {
            size_t before = allocations;
            varmatch_pattern *pattern = compile(sources[i], &options);
            CHECK(allocations > before + 1); /* The library's calls are counted too. */
            search(pattern, text, 64);
            search(pattern, text, 1 << 13);
            varmatch_pattern_free(pattern);
        }
    free(text);
    return 0;
}
