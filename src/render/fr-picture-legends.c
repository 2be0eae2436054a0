#include "base/fr-text.h"
#include "render/fr-picture.h"

#include <glib/gi18n.h>

/* The room that a fitted box leaves, in pixels. */
#define LEFT 30.0
#define RIGHT 112.0
#define TOP 36.0
#define BOTTOM 58.0

static FrVec2
room (const FrView *view)
{
  return fr_vec2 (MAX (view->size.x - LEFT - RIGHT, 40), MAX (view->size.y - TOP - BOTTOM, 40));
}

void
fr_picture_fit (FrView *view, FrBox box)
{
  const FrVec2 extent = fr_box_extent (box);
  view->scale = MIN (room (view).x / extent.x, room (view).y / (extent.y * view->stretch));
  view->centre =
      fr_vec2_add (fr_box_centre (box), fr_view_turn_back (view, fr_vec2 ((RIGHT - LEFT) / 2, (BOTTOM - TOP) / 2)));
}

double
fr_picture_choose_stretch (const FrView *view, const FrModel *model)
{
  for (const FrShape *shape = model->shapes; shape < model->shapes + model->n_shapes; shape++)
    for (int e = 0; e < shape->region.n_edges; e++)
      if (shape->region.edges[e].edge.bulge != 0)
        return 1;
  const FrVec2 extent = fr_box_extent (model->box);
  const double filling = room (view).y / extent.y / (room (view).x / extent.x);
  static const double choices[] = { 50, 20, 10, 5, 3, 2 }; /* those of the window's menu */
  for (size_t i = 0; i < G_N_ELEMENTS (choices) && model->n_shapes > 0; i++)
    if (choices[i] < 1.1 * filling)
      return choices[i];
  return 1;
}

static void
draw_colour_bar (const FrPicture *self, cairo_t *cr)
{
  const FrColourScale *scale = &self->colours;
  const double height = CLAMP (room (&self->view).y - 40, 40, 260), x = round (self->view.size.x - RIGHT + 28),
               width = 14;
  const double top = round (TOP + (room (&self->view).y - height) / 2 + 12);
  fr_paint_plate (cr, (FrBox){ { x - 10, top - 36 }, { self->view.size.x - 6, top + height + 14 } }, self->theme);
  fr_paint_text (cr, _ ("Potential"), fr_vec2 (x - 1, top - 13), fr_vec2 (0, 1), self->theme->text);
  const guint8 *palette = fr_palette_get (scale->diverging);
  cairo_pattern_t *gradient = cairo_pattern_create_linear (0, top + height, 0, top);
  for (ptrdiff_t i = 0; i < FR_PALETTE_SIZE; i += 5)
    cairo_pattern_add_color_stop_rgb (gradient, (double) i / (FR_PALETTE_SIZE - 1), palette[4 * i] / 255.0,
                                      palette[4 * i + 1] / 255.0, palette[4 * i + 2] / 255.0);
  cairo_rectangle (cr, x, top, width, height);
  cairo_set_source (cr, gradient);
  cairo_fill (cr);
  cairo_pattern_destroy (gradient);

  const double span = scale->high - scale->low, step = fr_round_up_nicely (span / MAX (height / 42, 1));
  const int digits = (int) CLAMP (2 + log10 (MAX (fabs (scale->low), fabs (scale->high)) / step), 3, 9);
  const double first = ceil (scale->low / step - 1e-9);
  for (int k = 0; (first + k) * step <= scale->high + 1e-9 * step; k++)
    {
      const double y = round (top + (height - 1) * (scale->high - (first + k) * step) / span) + 0.5;
      g_autofree char *text = fr_format_si ((first + k) * step, "V", digits);
      fr_paint_line (cr, fr_vec2 (x + width, y), fr_vec2 (x + width + 4, y));
      fr_paint_stroke (cr, self->theme->text, 1);
      fr_paint_text (cr, text, fr_vec2 (x + width + 8, y), fr_vec2 (0, 0.5), self->theme->text);
    }
}

/* Each of these starts at @at, and returns where the next may start. */

static double
draw_scale_bar (const FrPicture *self, cairo_t *cr, FrVec2 at)
{
  const double metres = fr_round_up_nicely (48 / self->view.scale),
               end = round (at.x + metres * self->view.scale) + 0.5;
  g_autofree char *text = fr_format_si (metres, "m", 3);
  fr_paint_plate (cr, (FrBox){ { at.x - 6, at.y - 10 }, { end + 6, at.y + 10 } }, self->theme);
  fr_paint_line (cr, fr_vec2 (at.x + 0.5, at.y), fr_vec2 (end, at.y));
  fr_paint_stroke (cr, self->theme->text, 2);
  fr_paint_line (cr, fr_vec2 (at.x + 0.5, at.y - 5), fr_vec2 (at.x + 0.5, at.y + 5));
  fr_paint_line (cr, fr_vec2 (end, at.y - 5), fr_vec2 (end, at.y + 5));
  fr_paint_stroke (cr, self->theme->text, 1);
  return fr_paint_label (cr, text, fr_vec2 (end + 10, at.y), fr_vec2 (0, 0.5), self->theme).max.x + 30;
}

static double
draw_arrow_key (const FrPicture *self, cairo_t *cr, FrVec2 at)
{
  g_autofree char *size = fr_format_si (self->traction, "Pa", 2),
                  *text = g_strdup_printf (_ ("Maxwell traction %s"), size);
  fr_paint_plate (cr, (FrBox){ { at.x - 6, at.y - 10 }, { at.x + FR_ARROW_LENGTH + 6, at.y + 10 } }, self->theme);
  fr_paint_arrow (cr, at, fr_vec2 (FR_ARROW_LENGTH, 0));
  fr_paint_fill (cr, self->theme->arrow);
  return fr_paint_label (cr, text, fr_vec2 (at.x + FR_ARROW_LENGTH + 10, at.y), fr_vec2 (0, 0.5), self->theme).max.x
         + 30;
}

static double
draw_cut_key (const FrPicture *self, cairo_t *cr, FrVec2 at)
{
  fr_paint_plate (cr, (FrBox){ { at.x - 6, at.y - 10 }, { at.x + 18, at.y + 10 } }, self->theme);
  fr_paint_box (cr, fr_box_grow (fr_box_at (fr_vec2 (round (at.x) + 6.5, at.y + 0.5)), 6));
  fr_paint_stroke (cr, self->theme->cut, 1.5);
  return fr_paint_label (cr, _ ("Cut cell"), fr_vec2 (at.x + 21, at.y), fr_vec2 (0, 0.5), self->theme).max.x + 30;
}

void
fr_picture_draw_legends (const FrPicture *self, cairo_t *cr)
{
  const bool charged = self->frame != NULL && self->frame->potential->n_parts > 0;
  FrVec2 at = { LEFT, round (self->view.size.y - 17) };
  if (charged && self->layers & FR_LAYER_COLOUR_BAR && self->layers & FR_LAYER_POTENTIAL)
    draw_colour_bar (self, cr);
  if (self->layers & FR_LAYER_SCALE_BAR)
    at.x = draw_scale_bar (self, cr, at);
  if (self->view.stretch != 1)
    {
      g_autofree char *text = g_strdup_printf (_ ("Heights stretched ×%.3g"), self->view.stretch);
      at.x = fr_paint_label (cr, text, at, fr_vec2 (0, 0.5), self->theme).max.x + 30;
    }
  if (charged && !self->stale && self->layers & FR_LAYER_TRACTION && self->traction > 0)
    at.x = draw_arrow_key (self, cr, at);
  if (charged && !self->stale && self->layers & FR_LAYER_CUT_CELLS && self->model->n_shapes > 0)
    draw_cut_key (self, cr, at);
}
