/* Cuts the grid's leaves by the field's boundary, exactly: arcs stay arcs. */
#pragma once

#include "field/fr-boundary.h"
#include "field/fr-quadtree.h"

/* A stretch of a part's outline, with the part on its left: a face to another part, or else on the boundary. */
typedef struct
{
  FrEdge edge; /* monotonic in x and in y */
  int part;
  int twin;     /* the same face, seen from the other side; or −1 */
  int boundary; /* the boundary edge that it lies on; or −1 */
  int rank;     /* and then its place among all such segments, along the boundary */
} FrSegment;

/* A connected share of the field in one leaf. */
typedef struct
{
  int cell;
  int first, count; /* its segments, in order round it */
  double area;
} FrPart;

typedef struct
{
  FrSegment *segments;
  FrPart *parts;
  int n_segments, n_parts, n_ranks;
} FrCut;

/* False if the parts do not fit together, which rounding can cause where a cusp grazes a line of the grid; a grid that
 * is moved a little then works. Moves the boundary's corners to where the cut has them. */
bool fr_clip (FrArena *arena, const FrQuadtree *tree, FrBoundary *boundary, FrCut *cut);
