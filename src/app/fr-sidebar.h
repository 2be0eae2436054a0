/* The side panel: a slider for every parameter, and pages for the selected object, the solver and the results. */
#pragma once

#include "app/fr-player.h"

#include <adwaita.h>

#define FR_TYPE_SIDEBAR (fr_sidebar_get_type ())
G_DECLARE_FINAL_TYPE (FrSidebar, fr_sidebar, FR, SIDEBAR, AdwBin)

/* Once; the player is borrowed, and outlives the panel. */
void fr_sidebar_set_player (FrSidebar *self, FrPlayer *player);
