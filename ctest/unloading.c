/* A plugin host: it loads the library, searches with threads and unloads it, over and over. It is not linked
   against the library, and prints nothing when all is well. */
#define _POSIX_C_SOURCE 200809L

#include <dirent.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <varmatch.h>

#define CHECK(condition) check(!!(condition), #condition, __LINE__)
/* ISO C has no cast from an object pointer to a function pointer. */
#define LOAD(function, library, name) CHECK(*(void **)&(function) = dlsym(library, name))

enum { ROUNDS = 10, LENGTH = 16 << 20, GAP = 1 << 20 };

static char text[LENGTH];

static void check(int holds, const char *what, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s is false\n", __FILE__, line, what);
        exit(1);
    }
}

/* The threads of this process that have not begun to exit. A joined one may stay listed for a moment. */
static int running_threads(void) {
    enum { EXITING = 4 };
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    CHECK(tasks);
    for (struct dirent *task; (task = readdir(tasks));) {
        char path[320];
        unsigned flags;
        snprintf(path, sizeof path, "/proc/self/task/%s/stat", task->d_name);
        FILE *status = task->d_name[0] == '.' ? NULL : fopen(path, "r");
        if (!status) continue;
        count += fscanf(status, "%*d %*s %*c %*d %*d %*d %*d %*d %u", &flags) == 1 && !(flags & EXITING);
        fclose(status);
    }
    closedir(tasks);
    return count;
}

typedef struct seen {
    int matches, most_threads;
} seen;

static int look_around(const varmatch_match *match, void *context) {
    seen *so_far = context;
    const int threads = running_threads();
    CHECK(match->start == (uint64_t)so_far->matches++ * GAP);
    if (threads > so_far->most_threads) so_far->most_threads = threads;
    return 0;
}

static void *load_search_and_unload(void *unused) {
    varmatch_status (*compile)(const char *, size_t, const varmatch_options *, varmatch_pattern **, varmatch_error *);
    varmatch_status (*scan)(const varmatch_pattern *, const void *, size_t, varmatch_callback, void *);
    void (*release)(varmatch_pattern *);
    void *library = dlopen("libvarmatch.so.0", RTLD_NOW);
    CHECK(library);
    LOAD(compile, library, "varmatch_compile");
    LOAD(scan, library, "varmatch_scan");
    LOAD(release, library, "varmatch_pattern_free");

    varmatch_options options = VARMATCH_OPTIONS_INIT;
    options.threads = 4;
    varmatch_pattern *pattern;
    seen found = {0, 0};
    const int before = running_threads();
    CHECK(compile("{x}{y}{y}{x}", 12, &options, &pattern, NULL) == VARMATCH_OK);
    CHECK(scan(pattern, text, LENGTH, look_around, &found) == VARMATCH_OK);
    CHECK(running_threads() == before);
    CHECK(found.matches == LENGTH / GAP && found.most_threads > before);
    release(pattern);
    CHECK(dlclose(library) == 0);
    return unused;
}

/* glibc keeps a library while a thread has a destructor in it, and lets it go at the next dlclose after that. */
static void check_that_nothing_holds_it(void) {
    void *kept = dlopen("libvarmatch.so.0", RTLD_NOW | RTLD_NOLOAD);
    CHECK(!kept || dlclose(kept) == 0);
    CHECK(!dlopen("libvarmatch.so.0", RTLD_NOW | RTLD_NOLOAD));
}

int main(void) {
    for (size_t at = 0; at < LENGTH; at += GAP) memcpy(text + at, "noon", 4);
    /* These callers end after the library is closed, and then run any destructor that it left with them. */
    for (int round = 0; round < ROUNDS; round++) {
        pthread_t caller;
        CHECK(pthread_create(&caller, NULL, load_search_and_unload, NULL) == 0);
        CHECK(pthread_join(caller, NULL) == 0);
        check_that_nothing_holds_it();
    }
    for (int round = 0; round < ROUNDS; round++) load_search_and_unload(NULL);
    return 0;
}
