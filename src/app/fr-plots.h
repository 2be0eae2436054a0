/* Under the canvas: a result as the run goes on, the residual of each iteration, and the timeline to scrub. */
#pragma once

#include "app/fr-player.h"

#include <adwaita.h>

#define FR_TYPE_PLOTS (fr_plots_get_type ())
G_DECLARE_FINAL_TYPE (FrPlots, fr_plots, FR, PLOTS, AdwBin)

/* Once; the player is borrowed, and outlives the plots. */
void fr_plots_set_player (FrPlots *self, FrPlayer *player);
