/* Points and vectors of the plane, which double as complex numbers x + iy, and axis-parallel boxes. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdbool.h>

typedef struct
{
  double x, y;
} FrVec2;

typedef struct
{
  FrVec2 min, max;
} FrBox;

#define FR_BOX_EMPTY ((FrBox){ { INFINITY, INFINITY }, { -INFINITY, -INFINITY } })

static inline FrVec2
fr_vec2 (double x, double y)
{
  return (FrVec2){ x, y };
}

/* Axis 0 is x and axis 1 is y. */
static inline double
fr_vec2_get (FrVec2 a, int axis)
{
  return axis == 0 ? a.x : a.y;
}

static inline FrVec2
fr_vec2_with (FrVec2 a, int axis, double value)
{
  return axis == 0 ? fr_vec2 (value, a.y) : fr_vec2 (a.x, value);
}

static inline bool
fr_vec2_equal (FrVec2 a, FrVec2 b)
{
  return a.x == b.x && a.y == b.y;
}

static inline FrVec2
fr_vec2_add (FrVec2 a, FrVec2 b)
{
  return fr_vec2 (a.x + b.x, a.y + b.y);
}

static inline FrVec2
fr_vec2_sub (FrVec2 a, FrVec2 b)
{
  return fr_vec2 (a.x - b.x, a.y - b.y);
}

static inline FrVec2
fr_vec2_scale (double s, FrVec2 a)
{
  return fr_vec2 (s * a.x, s * a.y);
}

/* a + s b */
static inline FrVec2
fr_vec2_step (FrVec2 a, double s, FrVec2 b)
{
  return fr_vec2 (a.x + s * b.x, a.y + s * b.y);
}

static inline FrVec2
fr_vec2_mix (FrVec2 a, FrVec2 b, double t)
{
  return fr_vec2_step (a, t, fr_vec2_sub (b, a));
}

static inline double
fr_vec2_dot (FrVec2 a, FrVec2 b)
{
  return a.x * b.x + a.y * b.y;
}

static inline double
fr_vec2_cross (FrVec2 a, FrVec2 b)
{
  return a.x * b.y - a.y * b.x;
}

static inline double
fr_vec2_length (FrVec2 a)
{
  return sqrt (fr_vec2_dot (a, a));
}

static inline double
fr_vec2_distance (FrVec2 a, FrVec2 b)
{
  return fr_vec2_length (fr_vec2_sub (a, b));
}

static inline FrVec2
fr_vec2_unit (FrVec2 a)
{
  return fr_vec2_scale (1 / fr_vec2_length (a), a);
}

/* A quarter turn clockwise: from the tangent of an anticlockwise loop to its outward normal. */
static inline FrVec2
fr_vec2_right (FrVec2 a)
{
  return fr_vec2 (a.y, -a.x);
}

/* The turn from @a to @b, in [−π, π]. */
static inline double
fr_vec2_angle (FrVec2 a, FrVec2 b)
{
  return atan2 (fr_vec2_cross (a, b), fr_vec2_dot (a, b));
}

static inline FrVec2
fr_vec2_polar (double radius, double angle)
{
  return fr_vec2 (radius * cos (angle), radius * sin (angle));
}

static inline FrVec2
fr_complex_conj (FrVec2 a)
{
  return fr_vec2 (a.x, -a.y);
}

static inline FrVec2
fr_complex_mul (FrVec2 a, FrVec2 b)
{
  return fr_vec2 (a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

static inline FrVec2
fr_complex_div (FrVec2 a, FrVec2 b)
{
  return fr_vec2_scale (1 / fr_vec2_dot (b, b), fr_complex_mul (a, fr_complex_conj (b)));
}

static inline FrBox
fr_box_union (FrBox a, FrBox b)
{
  return (FrBox){ { MIN (a.min.x, b.min.x), MIN (a.min.y, b.min.y) },
                  { MAX (a.max.x, b.max.x), MAX (a.max.y, b.max.y) } };
}

static inline FrBox
fr_box_at (FrVec2 p)
{
  return (FrBox){ p, p };
}

static inline FrBox
fr_box_include (FrBox box, FrVec2 p)
{
  return fr_box_union (box, fr_box_at (p));
}

static inline FrBox
fr_box_grow (FrBox box, double margin)
{
  return (FrBox){ { box.min.x - margin, box.min.y - margin }, { box.max.x + margin, box.max.y + margin } };
}

static inline FrVec2
fr_box_extent (FrBox box)
{
  return fr_vec2_sub (box.max, box.min);
}

/* The longer side. */
static inline double
fr_box_size (FrBox box)
{
  return MAX (box.max.x - box.min.x, box.max.y - box.min.y);
}

static inline FrVec2
fr_box_centre (FrBox box)
{
  return fr_vec2_scale (0.5, fr_vec2_add (box.min, box.max));
}

/* Corners count anticlockwise from the lower left one. */
static inline FrVec2
fr_box_corner (FrBox box, int corner)
{
  corner %= 4;
  return fr_vec2 (corner == 1 || corner == 2 ? box.max.x : box.min.x, corner >= 2 ? box.max.y : box.min.y);
}

static inline bool
fr_box_meets (FrBox a, FrBox b)
{
  return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}

static inline bool
fr_box_holds (FrBox box, FrVec2 p)
{
  return fr_box_meets (box, fr_box_at (p));
}

static inline double
fr_box_distance (FrBox a, FrBox b)
{
  const double dx = MAX (a.min.x - b.max.x, b.min.x - a.max.x);
  const double dy = MAX (a.min.y - b.max.y, b.min.y - a.max.y);
  return fr_vec2_length (fr_vec2 (MAX (dx, 0), MAX (dy, 0)));
}
