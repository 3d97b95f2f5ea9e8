/* Texts in chunks. */
#include <stdlib.h>

#include "check.h"

/* The stream outlives its pattern. */
static varmatch_stream *open_stream(const char *source, uint32_t unit) {
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    varmatch_stream *stream;
    options.unit = unit;
    varmatch_pattern *pattern = compile(source, &options);
    CHECK_OK(varmatch_stream_open(pattern, &stream));
    varmatch_pattern_free(pattern);
    return stream;
}

/* Feeds the text in chunks of every size, each in a block that is freed at once, and then frees the stream. */
static void check_every_chunk_size(varmatch_stream *stream, const void *text, size_t size, const char *expected) {
    for (size_t step = 1; step <= size; step++) {
        transcript log = {0};
        uint64_t count, total = 0;
        for (size_t at = 0; at < size; at += step) {
            size_t chunk_size = size - at < step ? size - at : step;
            void *chunk = exact_copy((const char *)text + at, chunk_size);
            CHECK_OK(varmatch_stream_write(stream, chunk, chunk_size, record, &log));
            CHECK_OK(varmatch_stream_write(stream, NULL, 0, record, &log));
            free(chunk);
        }
        CHECK_OK(varmatch_stream_finish(stream, record, &log));
        CHECK_TEXT(log.text, expected);

        CHECK_OK(varmatch_stream_reset(stream));
        CHECK_OK(varmatch_stream_write_count(stream, text, step, &total));
        CHECK_OK(varmatch_stream_write_count(stream, (const char *)text + step, size - step, &count));
        total += count;
        CHECK_OK(varmatch_stream_finish_count(stream, &count));
        CHECK_EQUAL(total + count, log.seen);
        CHECK_OK(varmatch_stream_reset(stream));
    }
    varmatch_stream_free(stream);
}

static void chunks_may_end_anywhere(void) {
    const uint32_t tokens[] = {5, 70000, 70000, 6, 6};
    check_every_chunk_size(open_stream("{x}{x}$", VARMATCH_UNIT_U8), "aab cc\ndd", 9, "0:4-6=99 0:7-9=100");
    check_every_chunk_size(open_stream("{x}{x}", VARMATCH_UNIT_UTF8), "a€€b", 8, "0:1-7=8364");
    check_every_chunk_size(open_stream("{x}{x}", VARMATCH_UNIT_U32), tokens, sizeof tokens, "0:1-3=70000 0:3-5=6");
}

static void a_set_streams_in_its_order(void) {
    const char *const sources[] = {"{x}b{x}", "a"};
    varmatch_set *set = compile_set(sources, 2, NULL);
    varmatch_stream *stream;
    CHECK_OK(varmatch_stream_open_set(set, &stream));
    varmatch_set_free(set);
    check_every_chunk_size(stream, "aba", 3, "0:0-3=97 1:0-1 1:2-3");
}

static void stopped_and_finished_streams_wait_for_a_reset(void) {
    varmatch_stream *stream = open_stream("{x}{x}", VARMATCH_UNIT_U8);
    transcript log = {.stop_at = 1};
    CHECK_EQUAL(varmatch_stream_write(stream, "aaaa", 4, record, &log), VARMATCH_STOPPED);
    CHECK_EQUAL(varmatch_stream_write(stream, "aaaa", 4, record, &log), VARMATCH_STOPPED);
    CHECK_EQUAL(varmatch_stream_finish(stream, record, &log), VARMATCH_STOPPED);
    CHECK_OK(varmatch_stream_reset(stream));
    CHECK_OK(varmatch_stream_write(stream, "abb", 3, record, &log));
    CHECK_OK(varmatch_stream_finish(stream, record, &log));
    CHECK_REFUSED(varmatch_stream_write(stream, "bb", 2, record, &log));
    CHECK_REFUSED(varmatch_stream_finish(stream, record, &log));
    CHECK_TEXT(log.text, "0:0-2=97 0:1-3=98");
    varmatch_stream_free(stream);
}

static void a_text_that_ends_inside_an_integer_is_an_error(void) {
    varmatch_stream *stream = open_stream("{x}{x}", VARMATCH_UNIT_U16);
    transcript log = {0};
    CHECK_OK(varmatch_stream_write(stream, "\1\1\1\1\1", 5, record, &log));
    CHECK_REFUSED(varmatch_stream_finish(stream, record, &log));
    CHECK_TEXT(log.text, "0:0-2=257");
    varmatch_stream_free(stream);
}

static int use_own_stream(const varmatch_match *match, void *stream) {
    uint64_t count;
    (void)match;
    CHECK_REFUSED(varmatch_stream_write_count(stream, "aa", 2, &count));
    CHECK_REFUSED(varmatch_stream_finish_count(stream, &count));
    CHECK_REFUSED(varmatch_stream_reset(stream));
    return 1;
}

static void a_callback_cannot_disturb_its_own_stream(void) {
    varmatch_stream *stream = open_stream("{x}{x}", VARMATCH_UNIT_U8);
    CHECK_EQUAL(varmatch_stream_write(stream, "aa", 2, use_own_stream, stream), VARMATCH_STOPPED);
    CHECK_OK(varmatch_stream_reset(stream));
    check_every_chunk_size(stream, "bb", 2, "0:0-2=98");
}

void test_streams(void) {
    chunks_may_end_anywhere();
    a_set_streams_in_its_order();
    stopped_and_finished_streams_wait_for_a_reset();
    a_text_that_ends_inside_an_integer_is_an_error();
    a_callback_cannot_disturb_its_own_stream();
}
