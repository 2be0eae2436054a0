/* The Maxwell traction of a solved potential, for a permittivity of 1 and a depth of 1. */
#pragma once

#include "field/fr-scheme.h"

/* A force on a point of a shape's outline: a point of quadrature, or a corner. */
typedef struct
{
  int shape, source; /* and the edge of its region */
  FrVec2 point, force;
} FrPointForce;

/* Appends to @forces, an array of FrPointForce, times @scale. */
void fr_forces_distribute (const FrScheme *scheme, const double *potential, const double *voltages, int n_shapes,
                           double scale, GArray *forces);
/* Adds @scale times the net force on each shape to @net. */
void fr_forces_add_eggshell (const FrScheme *scheme, const double *potential, int n_shapes, double scale, FrVec2 *net);
