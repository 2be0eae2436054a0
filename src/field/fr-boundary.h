/* The boundary of the space that the field fills: the box without the shapes. And its corners. */
#pragma once

#include "scene/fr-model.h"

typedef struct
{
  FrEdge edge;   /* the field is on its left */
  int next;      /* along the loop; the edges of a loop are consecutive */
  int electrode; /* a shape, or the number of shapes plus a wall */
  int source;    /* the edge of that shape's region */
  int terminal;  /* −1 on an insulating wall */
} FrBoundaryEdge;

/* A vertex at which the field is singular. Near it the potential is a sum of r^λ sin λθ over λ = first + k step, where
 * θ runs from 0 on a conductor to β across the field. */
typedef struct
{
  FrVec2 point;
  int leaving;   /* the boundary edge that starts here */
  int conductor; /* the boundary edge on which θ is 0 */
  FrVec2 start;  /* the direction of θ = 0 */
  double sense;  /* 1 if θ grows anticlockwise, else −1 */
  double beta, first, step;
  double curvature; /* the larger of its two edges' */
  double clearance; /* the distance to the nearest other corner or boundary */
} FrCorner;

typedef struct
{
  FrBoundaryEdge *edges;
  FrCorner *corners;
  FrVec2 clashes[4]; /* corners of the box at which two terminals meet: the potential jumps there */
  int n_edges, n_corners, n_clashes;
} FrBoundary;

/* @outlines are the model's shapes where they now are. Fails with a short circuit if two terminals touch.
 * @attempt starts at 0, and is raised until the edges close into loops; each is coarser about what coincides. If the
 * boundary cannot be clipped, raise it by one and call again. */
bool fr_boundary_find (FrArena *arena, const FrModel *model, const FrRegion *outlines, int *attempt,
                       FrBoundary *boundary, GError **error);
