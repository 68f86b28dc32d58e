#include "api.h"

#include <string.h>

EwView front_view(void) {
    EwView view = {sizeof view, .latest = true};
    OK(ew_view_orbit(&view, &(EwOrbit){.distance = 10, .fov = 45}, (EwViewport){0, 0, 64, 64}));
    return view;
}

int main(void) {
    CHECK(ew_api_version() == EW_API_VERSION && strchr(ew_version(), '.'));
    test_effects();
    test_playing();
    test_draw_data();
    test_errors();
    return 0;
}
