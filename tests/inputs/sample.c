/* Every form of C11's grammar, for mutations to work on. */
typedef unsigned long size; typedef struct node node; typedef int (*compare)(const void *, const void *);
struct node { node *next; union { int whole; struct { unsigned low : 4, : 2, high : 10; }; }; _Alignas(16) char name[8]; };
enum colour { RED, GREEN = 1 << 2, BLUE, };
static _Thread_local int counter; extern _Atomic(long) total; _Atomic int flag;
_Static_assert(sizeof(node) >= 8, "too " "small");
static const double table[2][3] = { [0] = { 1.0, .5e-3, 0x1.8p1 }, [1][2] = 3.f };
_Noreturn void fail(const char *restrict format, ...);
int old(a, b) int a; char *b; { return a + *b; }
static inline size length(const node *list) { size n = 0; for (; list; list = list->next) ++n; return n; }
void sort(int count, int items[static count], compare less, void (*done)(int [*]));
int (*choose(int which))(const void *, const void *);
int main(int argc, char **argv) {
    node first = { .next = 0, .name = "a\n\x41" }, *last = &(node){ &first };
    register unsigned long long mask = ~0ull ^ (size)argc % 7u;
    int kind = _Generic(mask, int: 1, default: _Alignof(double)), i;
    if (argc > 1 && argv[1][0] != '-') goto done; else if (!argc) fail(u8"none");
    switch (kind & 3) { case RED: case GREEN + 1: kind |= L'x'; break; default: kind >>= 1; }
    do { typedef char size; size c = sizeof c; counter += c ? -c : +c; } while (counter-- <= 10 || mask < 2);
    for (int size = 0; size < 3; size++) { if (size == 2) continue; i = size * 2, kind /= 2; }
    while (length(last) >= 2) last = last->next;
done:
    return (int)table<:0:>[1] | first.low;
}
