// Assertions, and the inputs that all tests share.

#ifndef CHECK_H
#define CHECK_H

#include <emberwire.h>

#define CASES ROOT "/tests/cases/engines"
#define FRAME (1.0F / 60.0F)
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define CHECK_NEAR(value, expected, margin)                                                        \
    CHECK((value) >= (expected) - (margin) && (value) <= (expected) + (margin))
#define OK(call) CHECK((call) == EW_RESULT_OK)
// The call gives this code, and a message with these words.
#define FAILS(code, words, call) CHECK((call) == EW_RESULT_##code && message_has(words))

__attribute__((noreturn)) void fail(const char *file, int line, const char *condition);
bool message_has(const char *words);

// A whole file, followed by a zero. The caller frees it.
char *read_file(const char *path, size_t *length);
// The path is valid until the next call.
const char *reference(const char *name, const char *ending);

// One effect in a world of its own.
typedef struct Playing {
    EwEffect effect;
    EwWorld world;
    EwInstance instance;
} Playing;

Playing start(const char *path);
void finish(Playing playing);
void advance(Playing playing, int frames);
EwInstanceInfo info_of(EwInstance instance);
uint64_t hash_of(EwInstance instance);

#endif
