// The header is clean as C++, and its functions link.

#include <emberwire.h>

int main() {
    EwWorld world{};
    const bool is_made = ew_world_new(&world) == EW_RESULT_OK && world.id != 0;
    return is_made && ew_world_free(world) == EW_RESULT_OK ? 0 : 1;
}
