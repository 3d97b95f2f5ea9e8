/* Overstates a text's length on purpose. Only the library reads past the block, so a sanitizer's report shows
   that the Rust code is instrumented. */
#include <stdlib.h>
#include <varmatch.h>

int main(void) {
    varmatch_pattern *pattern;
    size_t count;
    char *text = calloc(4096, 1);
    varmatch_compile("{x}{y}{x}", 9, NULL, &pattern, NULL);
    varmatch_count(pattern, text, 8192, &count);
    varmatch_pattern_free(pattern);
    free(text);
    return 0;
}
