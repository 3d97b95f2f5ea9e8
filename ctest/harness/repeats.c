/* The search without a pattern. */
#include <stdio.h>

#include "check.h"

typedef struct listing {
    char text[128];
    int answer;
} listing;

static int list(const varmatch_repeat *repeat, void *context) {
    listing *all = context;
    for (size_t index = 0; index < repeat->count; index++) {
        size_t used = strlen(all->text);
        snprintf(all->text + used, sizeof all->text - used, "%d:%d-%d ", (int)repeat->length,
                 (int)repeat->starts[index], (int)repeat->ends[index]);
    }
    return all->answer;
}

static void breaks_and_the_start_bound_the_stretches(void) {
    const size_t breaks[] = {6};
    varmatch_search later = VARMATCH_SEARCH_INIT;
    listing whole = {0}, broken = {0}, rest = {0}, stopped = {.answer = 1};
    CHECK_OK(varmatch_find_repeats("abc1abc2abc", 11, NULL, 0, 3, NULL, NULL, list, &whole));
    CHECK_TEXT(whole.text, "3:0-3 3:4-7 3:8-11 ");
    CHECK_OK(varmatch_find_repeats("abc1abc2abc", 11, breaks, 1, 3, NULL, NULL, list, &broken));
    CHECK_TEXT(broken.text, "3:0-3 3:8-11 ");
    later.from = 1;
    CHECK_OK(varmatch_find_repeats("abc1abc2abc", 11, NULL, 0, 3, NULL, &later, list, &rest));
    CHECK_TEXT(rest.text, "3:4-7 3:8-11 ");
    CHECK_EQUAL(varmatch_find_repeats("abab", 4, NULL, 0, 2, NULL, NULL, list, &stopped), VARMATCH_STOPPED);
}

static void a_renamed_stretch_may_have_more_bytes(void) {
    const varmatch_range letters = {'a', 0xff};
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    listing all = {0};
    options.unit = VARMATCH_UNIT_UTF8;
    options.parameters = &letters;
    options.parameter_count = 1;
    CHECK_OK(varmatch_find_repeats("x+x;\xc3\xa9+\xc3\xa9", 9, NULL, 0, 3, &options, NULL, list, &all));
    CHECK_TEXT(all.text, "3:0-3 3:4-9 ");
}

static void bad_arguments_and_limits(void) {
    const size_t falling[] = {2, 1};
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    listing none = {0};
    CHECK_OK(varmatch_find_repeats(NULL, 0, NULL, 0, 1, NULL, NULL, list, &none));
    CHECK_REFUSED(varmatch_find_repeats(NULL, 4, NULL, 0, 1, NULL, NULL, list, &none));
    CHECK_REFUSED(varmatch_find_repeats("abab", 4, NULL, 1, 1, NULL, NULL, list, &none));
    CHECK_REFUSED(varmatch_find_repeats("abab", 4, falling, 2, 1, NULL, NULL, list, &none));
    CHECK_REFUSED(varmatch_find_repeats("abab", 4, NULL, 0, 0, NULL, NULL, list, &none));
    CHECK_REFUSED(varmatch_find_repeats("abab", 4, NULL, 0, 1, NULL, NULL, NULL, NULL));
    options.table_limit = 10;
    CHECK_EQUAL(varmatch_find_repeats("abab", 4, NULL, 0, 1, &options, NULL, list, &none), VARMATCH_ERROR_LIMIT);
    CHECK_TEXT(none.text, "");
}

void test_repeats(void) {
    breaks_and_the_start_bound_the_stretches();
    a_renamed_stretch_may_have_more_bytes();
    bad_arguments_and_limits();
}
