/* Many patterns in one pass. */
#include "check.h"

static const char *const sources[] = {"{x}{y}{x}", "abab", "{z}a"};

static void matches_come_by_start_and_then_by_index(void) {
    varmatch_set *set = compile_set(sources, COUNT_OF(sources), NULL);
    transcript all = {0}, stopped = {.stop_at = 2};
    size_t count;
    CHECK_OK(varmatch_set_scan(set, "abab", 4, record, &all));
    CHECK_TEXT(all.text, "0:0-3=97,98 1:0-4 0:1-4=98,97 2:1-3=98");
    CHECK_EQUAL(varmatch_set_scan(set, "abab", 4, record, &stopped), VARMATCH_STOPPED);
    CHECK_TEXT(stopped.text, "0:0-3=97,98 1:0-4");
    CHECK_OK(varmatch_set_count(set, "abab", 4, &count));
    CHECK_EQUAL(count, 4);
    varmatch_set_free(set);
}

static void a_set_lends_its_patterns(void) {
    varmatch_set *set = compile_set(sources, COUNT_OF(sources), NULL);
    char cut[4];
    CHECK_EQUAL(varmatch_set_pattern_count(set), 3);
    CHECK_TEXT(varmatch_pattern_variable_name(varmatch_set_pattern(set, 2), 0), "z");
    CHECK_TEXT(matches_in(varmatch_set_pattern(set, 2), "abab", 4), "0:1-3=98");
    CHECK(!varmatch_set_pattern(set, 3));
    CHECK(varmatch_set_explain(set, cut, sizeof cut) > sizeof cut && strlen(cut) == 3);
    varmatch_set_free(set);
}

static void lengths_and_wide_units(void) {
    const size_t lengths[] = {3, 1, 4};
    const uint16_t text[] = {1000, 'a'};
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    varmatch_set *set;
    transcript log = {0};
    options.unit = VARMATCH_UNIT_U16;
    CHECK_OK(varmatch_set_compile(sources, lengths, 3, &options, &set, NULL));
    CHECK_OK(varmatch_set_scan(set, text, COUNT_OF(text), record, &log));
    CHECK_TEXT(log.text, "0:0-1=1000 2:0-2=1000 0:1-2=97 1:1-2");
    varmatch_set_free(set);
}

static void an_empty_set_matches_nothing(void) {
    const uint32_t text[] = {1, 2, 3};
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    size_t count = 1;
    options.unit = VARMATCH_UNIT_U32;
    varmatch_set *set = compile_set(NULL, 0, &options);
    CHECK_OK(varmatch_set_count(set, text, COUNT_OF(text), &count));
    CHECK_EQUAL(count, 0);
    varmatch_set_free(set);
}

static void an_error_says_which_source(void) {
    const char *const unbalanced[] = {"a", "b", "cd)"}, *const missing[] = {"a", NULL};
    varmatch_set *set;
    varmatch_error error;
    CHECK_EQUAL(varmatch_set_compile(unbalanced, NULL, 3, NULL, &set, &error), VARMATCH_ERROR_SYNTAX);
    CHECK(!set && error.pattern_index == 2 && error.offset == 2);
    CHECK_REFUSED(varmatch_set_compile(missing, NULL, 2, NULL, &set, &error));
    CHECK_EQUAL(error.pattern_index, 1);
}

void test_sets(void) {
    matches_come_by_start_and_then_by_index();
    a_set_lends_its_patterns();
    lengths_and_wide_units();
    an_empty_set_matches_nothing();
    an_error_says_which_source();
}
