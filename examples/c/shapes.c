/* Prints each match of a shape, such as ABBA, in standard input, which it reads in chunks. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <varmatch.h>
#ifdef _WIN32
#include <fcntl.h>
#include <io.h>
#endif

static int print_match(const varmatch_match *match, void *pattern) {
    printf("%" PRIu64 ":", match->start);
    for (size_t i = 0; i < match->value_count; i++)
        printf(" %s=%c", varmatch_pattern_variable_name(pattern, i), (int)match->values[i]);
    putchar('\n');
    return 0;
}

static varmatch_status search(varmatch_pattern *pattern, FILE *input) {
    static char chunk[1 << 16];
    size_t size;
    varmatch_stream *stream;
    varmatch_status status = varmatch_stream_open(pattern, &stream);
    while (status == VARMATCH_OK && (size = fread(chunk, 1, sizeof chunk, input)) > 0)
        status = varmatch_stream_write(stream, chunk, size, print_match, pattern);
    if (status == VARMATCH_OK) status = varmatch_stream_finish(stream, print_match, pattern);
    varmatch_stream_free(stream);
    return status;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: shapes SHAPE < FILE\n", stderr);
        return 2;
    }
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    varmatch_pattern *pattern;
    varmatch_error error;
    options.syntax = VARMATCH_SYNTAX_SHAPE;
    if (varmatch_compile(argv[1], strlen(argv[1]), &options, &pattern, &error) != VARMATCH_OK) {
        fprintf(stderr, "shapes: at byte %zu: %s\n", error.offset, error.message);
        return 2;
    }
#ifdef _WIN32
    /* In text mode, the CR of each CRLF would be dropped, and Ctrl-Z would end the input. */
    _setmode(_fileno(stdin), _O_BINARY);
#endif
    varmatch_status status = search(pattern, stdin);
    varmatch_pattern_free(pattern);
    if (status != VARMATCH_OK || ferror(stdin)) {
        fprintf(stderr, "shapes: %s\n", ferror(stdin) ? "cannot read the input" : varmatch_status_text(status));
        return 2;
    }
    return 0;
}
