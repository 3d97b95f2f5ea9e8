/* Exercises every function of the C API. It prints nothing when all is well, and so shows that the library
   prints nothing either. */
#include <stdio.h>

#include "check.h"

static void version_is_the_headers(void) {
    char spelled[32];
    snprintf(spelled, sizeof spelled, "%d.%d.%d", VARMATCH_VERSION_MAJOR, VARMATCH_VERSION_MINOR,
             VARMATCH_VERSION_PATCH);
    CHECK_TEXT(spelled, VARMATCH_VERSION);
    CHECK_TEXT(varmatch_version(), VARMATCH_VERSION);
    CHECK_EQUAL(varmatch_version_number(), VARMATCH_VERSION_NUMBER);
}

static void each_status_has_its_own_text(void) {
    CHECK_EQUAL(VARMATCH_OK, 0);
    CHECK_TEXT(varmatch_status_text(12345), "unknown status");
    for (int status = VARMATCH_ERROR_CAPACITY; status <= VARMATCH_NO_MATCH; status++)
        for (int other = status + 1; other <= VARMATCH_NO_MATCH + 1; other++)
            CHECK(strcmp(varmatch_status_text(status), varmatch_status_text(other)) != 0);
}

int main(void) {
    version_is_the_headers();
    each_status_has_its_own_text();
    test_compiling();
    test_options();
    test_searching();
    test_sets();
    test_streams();
    test_varying();
    test_settings();
    test_related();
    test_unifying();
    test_mismatches();
    test_repeats();
    test_warnings();
    test_bad_arguments();
    test_hosts();
    return 0;
}
