#include "render/fr-plot.h"

#include "base/fr-text.h"

typedef struct
{
  const FrPlot *plot;
  const FrTheme *theme;
  FrBox data, area;
} Axes;

/* On the axes' own scales. */
static FrVec2
scaled (const FrPlot *plot, FrVec2 p)
{
  return plot->logarithmic ? fr_vec2 (p.x, log10 (p.y)) : p;
}

static FrVec2
to_pixels (const Axes *axes, FrVec2 p)
{
  const FrVec2 d = fr_vec2_sub (p, axes->data.min), from = fr_box_extent (axes->data), to = fr_box_extent (axes->area);
  return fr_vec2 (axes->area.min.x + d.x / from.x * to.x, axes->area.max.y - d.y / from.y * to.y);
}

static FrBox
find_range (const FrPlot *plot)
{
  FrBox box = FR_BOX_EMPTY;
  for (int i = 0; i <= plot->n_points; i++)
    {
      const FrVec2 p = scaled (plot, i < plot->n_points ? plot->points[i] : plot->marker);
      if (isfinite (p.x) && isfinite (p.y))
        box = fr_box_include (box, p);
    }
  if (box.min.x > box.max.x)
    return box;
  box = fr_box_union (box, plot->least);
  for (int axis = 0; axis < 2; axis++)
    {
      const double low = fr_vec2_get (box.min, axis), high = fr_vec2_get (box.max, axis),
                   size = MAX (fabs (low), fabs (high));
      const double margin = high - low > 1e-9 * size && size > 1e-40 ? axis * 0.07 * (high - low)
                            : size > 1e-40                           ? size / 10
                                                                     : 1;
      box = (FrBox){ fr_vec2_with (box.min, axis, low - margin), fr_vec2_with (box.max, axis, high + margin) };
    }
  return box;
}

static void
draw_ticks (const Axes *axes, cairo_t *cr, int axis)
{
  const FrPlot *plot = axes->plot;
  const bool decades = axis == 1 && plot->logarithmic;
  const double low = fr_vec2_get (axes->data.min, axis), high = fr_vec2_get (axes->data.max, axis);
  const double count = MAX (fr_vec2_get (fr_box_extent (axes->area), axis) / (axis == 0 ? 64 : 22), 2);
  const double step = decades ? ceil ((high - low) / count) : fr_round_up_nicely ((high - low) / count);
  const int digits = (int) CLAMP (2 + log10 (MAX (fabs (low), fabs (high)) / step), 3, 9);
  const double first = ceil (low / step - 1e-9);
  for (int k = 0; (first + k) * step <= high + 1e-9 * step; k++)
    {
      const double value = (first + k) * step;
      FrVec2 at = to_pixels (axes, fr_vec2_with (axes->data.min, axis, value));
      at = fr_vec2 (floor (at.x) + 0.5, floor (at.y) + 0.5);
      fr_paint_line (cr, at, axis == 0 ? fr_vec2 (at.x, axes->area.min.y) : fr_vec2 (axes->area.max.x, at.y));
      fr_paint_stroke (cr, axes->theme->faint, 1);
      g_autofree char *text = decades && value != 0 ? g_strdup_printf ("1e%s%g", value < 0 ? "−" : "", fabs (value))
                                                    : fr_format_si (decades ? 1 : value,
                                                                    value == 0  ? ""
                                                                    : axis == 0 ? plot->x_unit
                                                                                : plot->y_unit,
                                                                    digits);
      fr_paint_text (cr, text, axis == 0 ? fr_vec2 (at.x, at.y + 3) : fr_vec2 (at.x - 6, at.y),
                     axis == 0 ? fr_vec2 (0.5, 0) : fr_vec2 (1, 0.5), fr_colour_fade (axes->theme->text, 0.75));
    }
}

static void
draw_curve (const Axes *axes, cairo_t *cr, int first, int end, FrColour colour)
{
  const FrPlot *plot = axes->plot;
  FrVec2 last = { NAN, NAN };
  for (int pass = 0; pass < 1 + plot->dotted; pass++)
    {
      for (int i = first; i < end; i++)
        {
          const FrVec2 p = to_pixels (axes, scaled (plot, plot->points[i]));
          if (!isfinite (p.x + p.y))
            cairo_new_sub_path (cr);
          else if (pass == 1)
            fr_paint_disc (cr, p, 2.4);
          else if (!(fr_vec2_distance (p, last) < 0.7))
            {
              cairo_line_to (cr, p.x, p.y);
              last = p;
            }
        }
      if (pass == 1)
        fr_paint_fill (cr, colour);
      fr_paint_stroke (cr, colour, pass == 0 ? 1.7 : 0);
    }
}

void
fr_plot_draw (const FrPlot *self, cairo_t *cr, FrVec2 size, const FrTheme *theme)
{
  const Axes axes = {
    self, theme, find_range (self), { { self->logarithmic ? 52 : 72, 8 }, { size.x - 24, size.y - 24 } }
  };
  if (axes.data.min.x > axes.data.max.x || size.x < 120 || size.y < 48)
    {
      fr_paint_text (cr, self->placeholder, fr_vec2_scale (0.5, size), fr_vec2 (0.5, 0.5),
                     fr_colour_fade (theme->text, 0.55));
      return;
    }
  draw_ticks (&axes, cr, 0);
  draw_ticks (&axes, cr, 1);
  const double rule = to_pixels (&axes, scaled (self, fr_vec2 (0, self->rule))).y;
  if (rule >= axes.area.min.y && rule <= axes.area.max.y)
    {
      fr_paint_line (cr, fr_vec2 (axes.area.min.x, rule), fr_vec2 (axes.area.max.x, rule));
      fr_paint_stroke_dashed (cr, fr_colour_fade (theme->text, 0.55), 1);
    }
  draw_curve (&axes, cr, MAX (self->n_past - 1, 0), self->n_points, fr_colour_fade (theme->accent, 0.3));
  draw_curve (&axes, cr, 0, self->n_past, theme->accent);
  fr_paint_disc (cr, to_pixels (&axes, scaled (self, self->marker)), 4.5);
  fr_paint_fill (cr, theme->arrow);
  fr_paint_stroke (cr, theme->halo, 1.5);
}
