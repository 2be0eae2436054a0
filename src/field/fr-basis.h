/* The functions of one piece. All are harmonic, so every integral of the scheme is one along edges. */
#pragma once

#include "field/fr-merge.h"

#define FR_BASIS_MAX_CORNERS 6
#define FR_BASIS_MAX_TERMS 20 /* of one corner */
#define FR_BASIS_MAX_SIZE (1 + FR_BASIS_MAX_TERMS * (1 + FR_BASIS_MAX_CORNERS))

/* (r / radius)^λ sin λθ about one corner, for λ = first + k step, with those k < count whose bit is set. */
typedef struct
{
  FrVec2 point;
  FrVec2 axis;   /* the middle of the directions in which the corner sees the piece: the branch cut is opposite */
  double middle; /* θ in that direction */
  double sense, radius, first, step;
  int count;
  guint32 used;
  int corner;
  bool touching;
} FrCornerTerms;

/* In order: 1; Re wᵏ and Im wᵏ for k = 1 … degree, with w = (z − centre) / radius; each corner's terms. */
typedef struct
{
  FrVec2 centre;
  double radius;
  int degree, size, n_corners;
  const FrCornerTerms *corners;
} FrBasis;

/* @near holds the numbers of the corners that may be within a diameter of the piece. */
FrBasis fr_basis_choose (FrArena *arena, const FrBoundary *boundary, const FrCut *cut, const FrPieces *pieces,
                         int piece, const GArray *near, int order);
/* All the functions and their gradients at @anchor + @offset. Beside a corner the offset can be smaller than the
 * rounding of a coordinate, which is why it comes apart. At the corner itself its gradients are given as 0. */
void fr_basis_evaluate (const FrBasis *self, FrVec2 anchor, FrVec2 offset, double *values, FrVec2 *gradients);
