/* The staggered scheme (Brandstetter 2015, Algorithms 4.1 and 4.2): solve the field round the bodies where they are,
 * move the bodies under its forces, and repeat. Equilibria and time steps differ only in the inertia. */
#pragma once

#include "study/fr-newton.h"

typedef struct
{
  FrNewton newton;
  int n;
  double *u;        /* the iterate */
  double *g;        /* the force that holds the bodies there */
  double *force;    /* of the last field; the caller sets it before each move */
  double *previous; /* the last iteration's residual R = force − g */
  double applied;   /* the part of it that was applied */
  double reference; /* work, against which R · ΔU is small or not */
  double residual;  /* √(R · ΔU / reference) */
  double best;      /* the least residual, */
  int since_best;   /* and the iterations since then that turned back */
  int iteration;
  bool disturbed, converged;
} FrStagger;

void fr_stagger_init (FrStagger *self, FrSystem *system);
void fr_stagger_clear (FrStagger *self);

/* Starts an iteration at @u. */
bool fr_stagger_begin (FrStagger *self, const double *u, FrInertia inertia, GError **error);
/* Moves the bodies under a guess at the force, without counting an iteration. */
bool fr_stagger_predict (FrStagger *self, const double *force, GError **error);
/* Roughens the force for the next move by a few percent. A body that is balanced between two electrodes would else stay
 * there at any voltage. */
void fr_stagger_disturb (FrStagger *self);
/* The part of the next move that would leave @kept of the gap. */
double fr_stagger_look_ahead (FrStagger *self, double kept);
/* The second half of an iteration. Fails with a short circuit if the gap has all but closed and is closing on. */
bool fr_stagger_move (FrStagger *self, GError **error);
