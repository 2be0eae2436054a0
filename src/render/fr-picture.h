/* A frame as a picture. It has two parts: the potential, which GL or cairo shades pixel by pixel from the solver's own
 * functions, and the layers that cairo draws over it. */
#pragma once

#include "render/fr-paint.h"
#include "study/fr-frame.h"

typedef enum
{
  FR_LAYER_POTENTIAL = 1 << 0,
  FR_LAYER_EQUIPOTENTIALS = 1 << 1,
  FR_LAYER_GRID = 1 << 2,
  FR_LAYER_CUT_CELLS = 1 << 3,
  FR_LAYER_MESH = 1 << 4,
  FR_LAYER_TRACTION = 1 << 5,
  FR_LAYER_LABELS = 1 << 6,
  FR_LAYER_COLOUR_BAR = 1 << 7,
  FR_LAYER_SCALE_BAR = 1 << 8,
  FR_LAYER_ALL = (1 << 9) - 1,
} FrLayer;

/* The length in pixels of an arrow for FrPicture.traction. */
#define FR_ARROW_LENGTH 32.0

typedef struct
{
  const FrModel *model; /* the drawing to show */
  const FrFrame *frame; /* may be NULL; if it is of another model, only its potential is shown */
  FrView view;
  const FrTheme *theme;
  unsigned layers; /* FrLayer */
  FrColourScale colours;
  double traction; /* Pa */
  bool stale;      /* the potential is out of date, and is faded */
} FrPicture;

/* A slice of a piece between two levels of the picture, in pixels. */
typedef struct
{
  double y[2], left[2], right[2];
  int piece;
} FrTrapezoid;

/* Fits @view's scale and centre to @box, with room for the legends. */
void fr_picture_fit (FrView *view, FrBox box);
/* The stretch at which the model's box best fills the view; 1 if it has arcs, which would look wrong. */
double fr_picture_choose_stretch (const FrView *view, const FrModel *model);
/* A traction that is typical of where the force on a frame's shapes is, whatever their corners have; 0 without a field.
 */
double fr_picture_measure_traction (const FrFrame *frame);

/* The visible part of the field, as an array of FrTrapezoid. */
GArray *fr_picture_slice_field (const FrPicture *self);
/* The background and the potential, without GL. */
void fr_picture_draw_field (const FrPicture *self, cairo_t *cr, double device_scale);
void fr_picture_draw_layers (const FrPicture *self, cairo_t *cr);
void fr_picture_draw_legends (const FrPicture *self, cairo_t *cr);
