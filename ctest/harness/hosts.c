/* What host programs do around the library: threads, small stacks, callbacks that call back in, and fork. */
#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <stdlib.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "check.h"

enum { SHORT_TEXT = 6000, LONG_TEXT = 6 << 20, SMALL_STACK = 128 << 10, THREADS = 8 };

static const char *const sources[] = {"{x}{y}{y}{x}{z}{z}{x}", "abcd{x}{x}", "{x}.{300}{x}a{y}{y}{y}"};

/* Handles to share, and the digest that every way of searching them must give. */
typedef struct job {
    varmatch_pattern *pattern;
    varmatch_set *set;
    char *text;
    size_t length;
    uint64_t pattern_digest, set_digest;
} job;

static job start_job(const varmatch_options *options, size_t length) {
    job work = {compile(sources[0], options), compile_set(sources, 3, options), random_letters(length), length, 0, 0};
    CHECK_OK(varmatch_scan(work.pattern, work.text, length, digest, &work.pattern_digest));
    CHECK_OK(varmatch_set_scan(work.set, work.text, length, digest, &work.set_digest));
    CHECK(work.pattern_digest && work.set_digest);
    return work;
}

static void end_job(job work) {
    varmatch_pattern_free(work.pattern);
    varmatch_set_free(work.set);
    free(work.text);
}

static void *search_again(void *shared) {
    const job *work = shared;
    uint64_t of_pattern = 0, of_set = 0, of_stream = 0;
    varmatch_stream *stream;
    CHECK_OK(varmatch_scan(work->pattern, work->text, work->length, digest, &of_pattern));
    CHECK_OK(varmatch_set_scan(work->set, work->text, work->length, digest, &of_set));
    CHECK_OK(varmatch_stream_open_set(work->set, &stream));
    CHECK_OK(varmatch_stream_write(stream, work->text, 1001, digest, &of_stream));
    CHECK_OK(varmatch_stream_write(stream, work->text + 1001, work->length - 1001, digest, &of_stream));
    CHECK_OK(varmatch_stream_finish(stream, digest, &of_stream));
    varmatch_stream_free(stream);
    CHECK(of_pattern == work->pattern_digest && of_set == work->set_digest && of_stream == work->set_digest);
    return NULL;
}

static void on_small_stacks(size_t count, void *(*body)(void *), void *argument) {
    pthread_t threads[THREADS];
    pthread_attr_t attributes;
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, SMALL_STACK) == 0);
    for (size_t i = 0; i < count; i++) CHECK_EQUAL(pthread_create(&threads[i], &attributes, body, argument), 0);
    for (size_t i = 0; i < count; i++) CHECK_EQUAL(pthread_join(threads[i], NULL), 0);
    pthread_attr_destroy(&attributes);
}

/* The handles are fresh, so that the threads race for anything that is built on first use. */
static void *share_between_threads(void *options) {
    job work = start_job(options, SHORT_TEXT);
    varmatch_pattern_free(work.pattern);
    varmatch_set_free(work.set);
    work.pattern = compile(sources[0], options);
    work.set = compile_set(sources, 3, options);
    on_small_stacks(THREADS, search_again, &work);
    end_job(work);
    return NULL;
}

static void threads_with_small_stacks_compile_and_share(void) {
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    for (options.engine = VARMATCH_ENGINE_AUTO; options.engine <= VARMATCH_ENGINE_FFT; options.engine++) {
        options.unit = VARMATCH_UNIT_U8;
        options.flags = 0;
        on_small_stacks(1, share_between_threads, &options);
        options.unit = VARMATCH_UNIT_UTF8;
        options.flags = VARMATCH_FLAG_IGNORE_CASE;
        on_small_stacks(1, share_between_threads, &options);
    }
}

typedef struct nested {
    job work;
    pthread_t caller;
    uint64_t digest;
    int calls;
} nested;

/* Digests the match after the inner calls, which must have left it and its values alone. */
static int call_back_in(const varmatch_match *match, void *context) {
    nested *outer = context;
    CHECK(pthread_equal(pthread_self(), outer->caller));
    if (outer->calls++ == 1) {
        transcript stopped = {.stop_at = 1};
        search_again(&outer->work);
        CHECK_EQUAL(varmatch_set_scan(outer->work.set, outer->work.text, outer->work.length, record, &stopped),
                    VARMATCH_STOPPED);
        CHECK_TEXT(matches("{x}{x}", NULL, "abb"), "0:1-3=98");
    }
    return digest(match, &outer->digest);
}

static void callbacks_call_back_in(job work) {
    nested in_pattern = {work, pthread_self(), 0, 0}, in_set = in_pattern;
    CHECK_OK(varmatch_scan(work.pattern, work.text, work.length, call_back_in, &in_pattern));
    CHECK_OK(varmatch_set_scan(work.set, work.text, work.length, call_back_in, &in_set));
    CHECK(in_pattern.calls > 1 && in_pattern.digest == work.pattern_digest && in_set.digest == work.set_digest);
}

#ifndef _WIN32
/* The child has none of the parent's threads; the alarm ends it if it waits for them. */
static void a_forked_child_searches(job work) {
    int status;
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        alarm(300);
        search_again(&work);
        CHECK_TEXT(matches("{x}{x}", NULL, "abb"), "0:1-3=98");
        end_job(work);
        _exit(0);
    }
    CHECK_EQUAL(waitpid(child, &status, 0), child);
    CHECK_EQUAL(status, 0);
}
#endif

static void with_the_threads_option(void) {
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    options.threads = 2;
    job alone = start_job(NULL, LONG_TEXT), parallel = start_job(&options, LONG_TEXT);
    CHECK(parallel.pattern_digest == alone.pattern_digest && parallel.set_digest == alone.set_digest);
    end_job(alone);
    callbacks_call_back_in(parallel);
#ifndef _WIN32
    a_forked_child_searches(parallel);
#endif
    end_job(parallel);
}

void test_hosts(void) {
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    for (options.engine = VARMATCH_ENGINE_AUTO; options.engine <= VARMATCH_ENGINE_FFT; options.engine++) {
        job work = start_job(&options, SHORT_TEXT);
        callbacks_call_back_in(work);
#ifndef _WIN32
        a_forked_child_searches(work);
#endif
        end_job(work);
    }
    threads_with_small_stacks_compile_and_share();
    with_the_threads_option();
}
