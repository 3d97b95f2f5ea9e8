/* A NULL in each place where one is not allowed, and lengths that no buffer has. */
#include "check.h"

static void compiling(void) {
    const varmatch_element any = {VARMATCH_ELEMENT_ANY, 0, NULL, 0};
    const char *const source = "a";
    varmatch_pattern *pattern;
    varmatch_set *set;
    varmatch_error error;
    size_t count;
    CHECK_REFUSED(varmatch_compile(NULL, 1, NULL, &pattern, &error));
    CHECK(!pattern && error.status == VARMATCH_ERROR_ARGUMENT && error.offset == 0);
    CHECK_TEXT(error.message, "`source` is NULL");
    CHECK_REFUSED(varmatch_compile(source, 1, NULL, NULL, &error));
    CHECK_REFUSED(varmatch_compile(source, SIZE_MAX, NULL, &pattern, NULL));
    CHECK_REFUSED(varmatch_compile_elements(NULL, 1, NULL, &pattern, NULL));
    CHECK_REFUSED(varmatch_compile_elements(&any, 1, NULL, NULL, NULL));
    CHECK_REFUSED(varmatch_compile_elements(&any, SIZE_MAX / 2, NULL, &pattern, NULL));
    CHECK(varmatch_compile_elements(NULL, 0, NULL, &pattern, NULL) < 0);
    CHECK_REFUSED(varmatch_compile_example(NULL, 1, NULL, &pattern, NULL));
    CHECK_REFUSED(varmatch_compile_example(source, 1, NULL, NULL, NULL));
    CHECK(varmatch_compile_example(NULL, 0, NULL, &pattern, NULL) < 0);
    CHECK_REFUSED(varmatch_set_compile(NULL, NULL, 1, NULL, &set, NULL));
    CHECK_REFUSED(varmatch_set_compile(&source, NULL, 1, NULL, NULL, NULL));
    CHECK_REFUSED(varmatch_parse_ranges(NULL, 2, NULL, NULL, 0, &count, NULL));
    CHECK_REFUSED(varmatch_parse_ranges("\\d", 2, NULL, NULL, 1, &count, NULL));
    CHECK_REFUSED(varmatch_parse_ranges("\\d", 2, NULL, NULL, 0, NULL, NULL));
    CHECK_REFUSED(varmatch_options_init(NULL, sizeof(varmatch_options)));
    CHECK_REFUSED(varmatch_options_init(&(varmatch_options){0}, 0));
}

static void null_handles(void) {
    varmatch_stream *stream;
    size_t number = 1;
    uint64_t count = 1;
    CHECK_REFUSED(varmatch_count(NULL, "a", 1, &number));
    CHECK_EQUAL(number, 0);
    CHECK_REFUSED(varmatch_find_all(NULL, "a", 1, 0, NULL, 0, &number));
    CHECK_REFUSED(varmatch_scan(NULL, "a", 1, record, NULL));
    CHECK_REFUSED(varmatch_match_at(NULL, "a", 1, 0, &number, NULL, 0));
    CHECK_REFUSED(varmatch_set_count(NULL, "a", 1, &number));
    CHECK_REFUSED(varmatch_set_scan(NULL, "a", 1, record, NULL));
    CHECK_REFUSED(varmatch_stream_open(NULL, &stream));
    CHECK_REFUSED(varmatch_stream_open_set(NULL, &stream));
    CHECK_REFUSED(varmatch_stream_write(NULL, "a", 1, record, NULL));
    CHECK_REFUSED(varmatch_stream_finish(NULL, record, NULL));
    CHECK_REFUSED(varmatch_stream_write_count(NULL, "a", 1, &count));
    CHECK_REFUSED(varmatch_stream_finish_count(NULL, &count));
    CHECK_REFUSED(varmatch_stream_reset(NULL));
    CHECK(!stream && count == 0);

    CHECK(!varmatch_pattern_length(NULL) && !varmatch_pattern_unit(NULL) && !varmatch_pattern_variable_count(NULL));
    CHECK(!varmatch_pattern_variable_name(NULL, 0) && !varmatch_pattern_instruction_set(NULL));
    CHECK_EQUAL(varmatch_pattern_variable_index(NULL, "x"), SIZE_MAX);
    CHECK_EQUAL(varmatch_pattern_variable_at(NULL, 0), SIZE_MAX);
    CHECK(!varmatch_pattern_explain(NULL, NULL, 0) && !varmatch_set_explain(NULL, NULL, 0));
    CHECK(!varmatch_set_pattern_count(NULL) && !varmatch_set_pattern(NULL, 0));
    varmatch_pattern_free(NULL);
    varmatch_set_free(NULL);
    varmatch_stream_free(NULL);
}

static void texts(const varmatch_set *set, const void *text, size_t length) {
    const varmatch_pattern *pattern = varmatch_set_pattern(set, 0);
    size_t number, start;
    CHECK_REFUSED(varmatch_count(pattern, text, length, &number));
    CHECK_REFUSED(varmatch_find_all(pattern, text, length, 0, &start, 1, &number));
    CHECK_REFUSED(varmatch_scan(pattern, text, length, record, NULL));
    CHECK_REFUSED(varmatch_match_at(pattern, text, length, 0, &number, NULL, 0));
    CHECK_REFUSED(varmatch_set_count(set, text, length, &number));
    CHECK_REFUSED(varmatch_set_scan(set, text, length, record, NULL));
}

static void results(const varmatch_set *set, const void *text) {
    const varmatch_pattern *pattern = varmatch_set_pattern(set, 0);
    size_t number, start;
    CHECK_REFUSED(varmatch_count(pattern, text, 1, NULL));
    CHECK_REFUSED(varmatch_find_all(pattern, text, 1, 0, NULL, 1, &number));
    CHECK_REFUSED(varmatch_find_all(pattern, text, 1, 0, &start, 1, NULL));
    CHECK_REFUSED(varmatch_scan(pattern, text, 1, NULL, NULL));
    CHECK_REFUSED(varmatch_match_at(pattern, text, 1, 0, NULL, NULL, 0));
    CHECK_REFUSED(varmatch_match_at(pattern, text, 1, 0, &number, NULL, 1));
    CHECK_REFUSED(varmatch_set_count(set, text, 1, NULL));
    CHECK_REFUSED(varmatch_set_scan(set, text, 1, NULL, NULL));
    CHECK_REFUSED(varmatch_stream_open(pattern, NULL));
    CHECK_REFUSED(varmatch_stream_open_set(set, NULL));
    CHECK_EQUAL(varmatch_pattern_variable_index(pattern, NULL), SIZE_MAX);
    CHECK(!varmatch_pattern_explain(pattern, NULL, 8) && !varmatch_set_explain(set, NULL, 8));
}

static void refused_calls_leave_a_stream_as_it_was(const varmatch_set *set, const uint64_t *symbol) {
    varmatch_stream *stream;
    transcript log = {0};
    uint64_t count;
    CHECK_OK(varmatch_stream_open_set(set, &stream));
    CHECK_REFUSED(varmatch_stream_write(stream, NULL, 8, record, &log));
    CHECK_REFUSED(varmatch_stream_write(stream, symbol, SIZE_MAX, record, &log));
    CHECK_REFUSED(varmatch_stream_write(stream, symbol, 8, NULL, NULL));
    CHECK_REFUSED(varmatch_stream_write_count(stream, NULL, 8, &count));
    CHECK_REFUSED(varmatch_stream_write_count(stream, symbol, 8, NULL));
    CHECK_REFUSED(varmatch_stream_finish(stream, NULL, NULL));
    CHECK_REFUSED(varmatch_stream_finish_count(stream, NULL));
    CHECK_OK(varmatch_stream_write(stream, symbol, 8, record, &log));
    CHECK_OK(varmatch_stream_finish(stream, record, &log));
    CHECK_TEXT(log.text, "0:0-1=7");
    varmatch_stream_free(stream);
}

void test_bad_arguments(void) {
    const char *const source = "{x}";
    const uint64_t symbol = 7;
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    options.unit = VARMATCH_UNIT_U64;
    varmatch_set *set = compile_set(&source, 1, &options);
    compiling();
    null_handles();
    texts(set, NULL, 1);
    texts(set, &symbol, SIZE_MAX);
    texts(set, &symbol, SIZE_MAX / 8 + 2); /* Its size in bytes wraps round to 8. */
    results(set, &symbol);
    refused_calls_leave_a_stream_as_it_was(set, &symbol);
    varmatch_set_free(set);
}
