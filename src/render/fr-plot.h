/* One curve on axes with units, and a marker for the present. */
#pragma once

#include "render/fr-paint.h"

typedef struct
{
  const char *x_unit, *y_unit;
  const FrVec2 *points; /* those that are not finite break the line */
  int n_points;
  int n_past;    /* the rest are drawn faintly */
  FrVec2 marker; /* NAN for none */
  FrBox least;   /* that the axes must hold; may be FR_BOX_EMPTY */
  double rule;   /* the height of a dashed line; NAN for none */
  bool logarithmic, dotted;
  const char *placeholder; /* shown if there is nothing to plot */
} FrPlot;

void fr_plot_draw (const FrPlot *self, cairo_t *cr, FrVec2 size, const FrTheme *theme);
