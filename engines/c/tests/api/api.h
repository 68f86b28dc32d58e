// The tests that need no GL.

#ifndef API_H
#define API_H

#include "../check.h"

#define CONTROLS CASES "/controls.ron"

void test_effects(void);
void test_playing(void);
void test_draw_data(void);
void test_errors(void);

// From 10 m along +Z, of the latest step.
EwView front_view(void);

#endif
