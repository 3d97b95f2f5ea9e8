/* The searches of one buffer. */
#include <stdlib.h>

#include "check.h"

static void a_callback_stops_the_scan(void) {
    varmatch_pattern *pattern = compile("{x}{x}", NULL);
    transcript early = {.stop_at = 2}, at_the_last = {.stop_at = 3};
    CHECK_EQUAL(varmatch_scan(pattern, "aaaa", 4, record, &early), VARMATCH_STOPPED);
    CHECK_TEXT(early.text, "0:0-2=97 0:1-3=97");
    CHECK_EQUAL(varmatch_scan(pattern, "aaaa", 4, record, &at_the_last), VARMATCH_STOPPED);
    CHECK_TEXT(matches_in(pattern, NULL, 0), "");
    varmatch_pattern_free(pattern);
}

/* Every length up to a few vectors, in a block of exactly that size, against the definition. */
static void starts_come_in_batches_of_any_size(void) {
    varmatch_pattern *pattern = compile("{x}{y}{x}", NULL);
    for (size_t length = 1; length < 300; length++) {
        size_t capacity = 1 + length % 5, *starts = malloc(capacity * sizeof *starts), written, next = 0;
        char *text = random_letters(length);
        do {
            CHECK_OK(varmatch_find_all(pattern, text, length, next, starts, capacity, &written));
            size_t seen = 0;
            for (; next + 3 <= length && seen < capacity; next++)
                if (text[next] == text[next + 2] && text[next] != text[next + 1]) {
                    CHECK(seen < written);
                    CHECK_EQUAL(starts[seen++], next);
                }
            CHECK_EQUAL(written, seen);
        } while (written == capacity);
        free(text);
        free(starts);
    }
    varmatch_pattern_free(pattern);
}

static void the_text_before_from_is_context(void) {
    varmatch_pattern *pattern = compile("\\ba", NULL);
    size_t start, written;
    CHECK_OK(varmatch_find_all(pattern, "aa a", 4, 1, &start, 1, &written));
    CHECK(written == 1 && start == 3);
    CHECK_OK(varmatch_find_all(pattern, "aa a", 4, 4, &start, 1, &written));
    CHECK_EQUAL(written, 0);
    CHECK_OK(varmatch_find_all(pattern, "aa a", 4, 0, NULL, 0, &written));
    CHECK_EQUAL(written, 0);
    CHECK_REFUSED(varmatch_find_all(pattern, "aa a", 4, 5, &start, 1, &written));
    varmatch_pattern_free(pattern);
}

static void a_test_at_one_position(void) {
    varmatch_pattern *pattern = compile("{x}{y}{x}", NULL);
    uint64_t values[3] = {0, 0, 77};
    size_t end;
    CHECK_OK(varmatch_match_at(pattern, "xaba", 4, 1, &end, values, 3));
    CHECK(end == 4 && values[0] == 'a' && values[1] == 'b' && values[2] == 77);
    for (size_t start = 0; start <= 4; start++) {
        CHECK_OK(varmatch_match_at(pattern, "xaba", 4, start, &end, NULL, 0));
        CHECK_EQUAL(end, start == 1 ? 4 : 0);
    }
    CHECK_REFUSED(varmatch_match_at(pattern, "xaba", 4, 1, &end, values, 1));
    CHECK_REFUSED(varmatch_match_at(pattern, "xaba", 4, 5, &end, values, 3));
    CHECK_REFUSED(varmatch_match_at(pattern, "xaba", 4, SIZE_MAX, &end, values, 3));
    varmatch_pattern_free(pattern);
}

void test_searching(void) {
    a_callback_stops_the_scan();
    starts_come_in_batches_of_any_size();
    the_text_before_from_is_context();
    a_test_at_one_position();
}
