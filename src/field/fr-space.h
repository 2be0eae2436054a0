/* The discrete space on one cut of the grid: each piece's basis, and its values at the points of its outline. */
#pragma once

#include "field/fr-basis.h"

#include <gio/gio.h>

/* A point of quadrature, at anchor + offset. The two sides of a face share their points. */
typedef struct
{
  FrVec2 anchor, offset;
  FrVec2 normal; /* out of the piece of the segment with the lower number */
  double root;   /* of its weight, which is a length */
} FrSample;

/* Where the points of a segment are. */
typedef struct
{
  int first, count; /* samples */
  int row;          /* of the first, in its piece's table */
  double sign;      /* that turns the samples' normal out of its piece */
} FrSpan;

/* A piece's functions, made orthonormal. Each is one column, so that one sweep changes all that is known of it:
 *
 *      n rows    √weight ∂u/∂n
 *      n rows    √weight ∂u/∂t       t is n turned anticlockwise
 *      n rows    √weight u
 *      the rest  its coefficients in the basis
 *
 * A dot product of two columns' rows is then an integral. Column 0 is the constant 1. */
typedef struct
{
  FrBasis basis;
  int n, size, stride;
  double *columns;
  double *stiffness; /* S = ∮ u ∂v/∂n, size × size */
  double trace;      /* c, the least with ∮ (∂u/∂n)² ≤ c S(u, u), leaving out insulating edges */
  int first_row;     /* of a function's own column, among all pieces' */
} FrTable;

typedef struct
{
  const FrQuadtree *tree;
  FrBoundary boundary;
  FrCut cut;
  FrPieces pieces;
  FrSample *samples;
  FrSpan *spans;   /* by segment */
  FrTable *tables; /* by piece */
  int n_samples, n_rows, n_unknowns;
} FrSpace;

/* Completes a space whose tree, boundary and cut are set. Stops early, with false, if @cancellable says so. */
bool fr_space_build (FrSpace *self, FrArena *arena, int order, GCancellable *cancellable);

static inline int
fr_space_get_piece (const FrSpace *self, int segment)
{
  return self->pieces.piece_of[self->cut.segments[segment].part];
}

/* The terminal that a segment lies on; −1 for a face or an insulating wall. */
static inline int
fr_space_get_terminal (const FrSpace *self, int segment)
{
  const int edge = self->cut.segments[segment].boundary;
  return edge >= 0 ? self->boundary.edges[edge].terminal : -1;
}

/* Loops over the segments round a piece. It declares @s, which can therefore have no brackets. */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define FR_SPACE_FOREACH_SEGMENT(space, piece, s)                                                                      \
  for (const int *s = (space)->pieces.outline + (space)->pieces.pieces[piece].first,                                   \
                 *s##_end = s + (space)->pieces.pieces[piece].count;                                                   \
       s < s##_end; s++)
/* NOLINTEND(bugprone-macro-parentheses) */
