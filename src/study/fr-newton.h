/* Newton's method for the solid under given nodal forces:
 *
 *     g(u) = f_int(u) + A (u − origin) − c = load
 *
 * A and c hold the inertia and damping of a time step; an equilibrium has neither. */
#pragma once

#include "linalg/fr-factor.h"
#include "study/fr-system.h"

typedef struct
{
  const FrSparse *A;
  const double *origin, *c;
} FrInertia;

typedef struct
{
  FrSystem *system; /* borrowed */
  int n;
  FrInertia inertia; /* borrowed */
  FrSparse *tangent;
  FrFactor *factor; /* of the last tangent, */
  bool definite;    /* and whether that was positive definite */
} FrNewton;

void fr_newton_init (FrNewton *self, FrSystem *system);
void fr_newton_clear (FrNewton *self);

/* Sets @g to g(@u). With @factorise, also factorises the exact tangent there. */
bool fr_newton_evaluate (FrNewton *self, const double *u, bool factorise, double *g, GError **error);
/* Moves @u, at which g is @g and near which the tangent is factorised, until the residual's work R · ΔU is below
 * @small_work. Keeps @g up to date. If it fails, both are spoilt, and so is the factor. */
bool fr_newton_solve (FrNewton *self, const double *load, double small_work, double *u, double *g, GError **error);
