/* A sample for the manual. Its faults are there to be found. */
#include <stdlib.h>

struct list { int *items; size_t count, room; };
struct text { char *bytes; size_t length, size; };
struct box { int left, right, top, bottom; };

int push(struct list *all, int item) {
    if (all->count == all->room) {
        all->room = 2 * all->room + 8;
        all->items = realloc(all->items, all->room * sizeof *all->items);
        if (!all->items) return -1;
    }
    all->items[all->count++] = item;
    return 0;
}

int append(struct text *to, int byte) {
    if (to->length == to->size) {
        to->size = 2 * to->size + 8;
        to->bytes = realloc(to->bytes,
                            to->size * sizeof *to->bytes);
        if (!to->bytes) return -1;
    }
    to->bytes[to->length++] = byte;
    return 0;
}

int shrink(struct text *text) {
    /* Not text->bytes = realloc(text->bytes, 1); */
    char *smaller = realloc(text->bytes, text->length + 1);
    if (smaller) text->bytes = smaller;
    return smaller != NULL;
}

void clip(struct box *box, int width, int height, int depth) {
    if (box->right > width) box->right = width;
    if (box->bottom > height) box->bottom = width;
    if (box->top > depth) box->top = depth;
}
