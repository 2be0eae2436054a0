/* The weighted symmetric interior penalty scheme on a space. The permittivity is 1 here. */
#pragma once

#include "field/fr-space.h"
#include "linalg/fr-factor.h"

typedef struct
{
  FrSpace space;
  double alpha;
  FrFactor *factor;
  int *first_unknown; /* by piece */
} FrScheme;

/* On a segment: the penalty γ, and the weight w of its own piece's flux. Both are 0 on an insulating wall. */
typedef struct
{
  double gamma, weight;
} FrCoupling;

/* A discrete function is held as its own column of each piece's table, one after another. This is a view of it along
 * one segment; like the tables, it is scaled by the root of each point's weight. */
typedef struct
{
  const double *flux, *slope, *value;
  const FrSample *samples;
  int count;
} FrTrace;

FrCoupling fr_scheme_get_coupling (const FrScheme *self, int segment);
FrTrace fr_scheme_get_trace (const FrScheme *self, const double *function, int segment);

/* False if the matrix is not positive definite. */
bool fr_scheme_factorise (FrScheme *self, FrArena *arena);
/* The potential for these @voltages of the terminals. The caller frees it. */
double *fr_scheme_solve (const FrScheme *self, const double *voltages);
/* The function whose product with any v, in the scheme's bilinear form, is the sum of @source times v's table. */
double *fr_scheme_solve_source (const FrScheme *self, const double *source);

/* √weight σ at point @i of a segment on a conductor at @voltage: σ = ∂u/∂n − γ (u − V), whose integral is the charge.
 */
static inline double
fr_trace_get_density (const FrTrace *trace, int i, double gamma, double voltage)
{
  return trace->flux[i] - gamma * (trace->value[i] - voltage * trace->samples[i].root);
}

/* Adds each terminal's charge to @charges. */
void fr_scheme_add_charges (const FrScheme *self, const double *potential, const double *voltages, double *charges);
/* Adds @scale times an estimate of the error in ∫ |∇u|² to @errors, by piece. */
void fr_scheme_add_errors (const FrScheme *self, const double *potential, const double *voltages, double scale,
                           double *errors);
