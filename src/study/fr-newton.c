#include "study/fr-newton.h"

#include "linalg/fr-dense.h"

#include <glib/gi18n.h>

#define MAX_ITERATIONS 25
#define MAX_HALVINGS 4

void
fr_newton_init (FrNewton *self, FrSystem *system)
{
  *self = (FrNewton){ system, fr_system_get_size (system), .tangent = fr_system_new_matrix (system),
                      .factor = fr_factor_new () };
}

void
fr_newton_clear (FrNewton *self)
{
  g_clear_pointer (&self->tangent, fr_sparse_free);
  g_clear_pointer (&self->factor, fr_factor_free);
}

bool
fr_newton_evaluate (FrNewton *self, const double *u, bool factorise, double *g, GError **error)
{
  const FrInertia *inertia = &self->inertia;
  if (!fr_system_resist (self->system, u, g, factorise ? self->tangent : NULL, error))
    return false;
  if (inertia->A != NULL)
    {
      g_autofree double *move = fr_vector_copy (self->n, u);
      fr_axpy (self->n, -1, inertia->origin, move);
      fr_sparse_apply (inertia->A, 1, move, g);
      fr_axpy (self->n, -1, inertia->c, g);
    }
  if (!factorise)
    return true;
  if (inertia->A != NULL)
    fr_sparse_add (self->tangent, 1, inertia->A);
  else
    fr_system_hold_loose_bodies (self->system, NULL, self->tangent);
  self->definite = fr_factor_definite (self->factor, self->tangent);
  return self->definite || fr_factor_indefinite (self->factor, self->tangent)
         || fr_fail_solve (error, FR_SOLVE_ERROR_NO_CONVERGENCE, _ ("the stiffness of the bodies is singular"));
}

/* Sets the correction @du by the present factor, and returns |R · ΔU|. */
static double
find_correction (FrNewton *self, const double *load, const double *g, double *du)
{
  fr_copy (self->n, load, du);
  fr_axpy (self->n, -1, g, du);
  g_autofree double *residual = fr_vector_copy (self->n, du);
  fr_factor_solve (self->factor, du);
  return fabs (fr_dot (self->n, residual, du));
}

/* Takes as much of @du as turns no element inside out. */
static bool
take_step (FrNewton *self, double *du, double *u, double *g, GError **error)
{
  fr_axpy (self->n, 1, du, u);
  for (int halvings = 0; !fr_newton_evaluate (self, u, false, g, halvings == MAX_HALVINGS ? error : NULL); halvings++)
    {
      if (halvings == MAX_HALVINGS)
        return false;
      fr_scale (self->n, 0.5, du);
      fr_axpy (self->n, -1, du, u);
    }
  return true;
}

/* The factor that is at hand measures each new residual, so the last iteration needs no tangent. */
bool
fr_newton_solve (FrNewton *self, const double *load, double small_work, double *u, double *g, GError **error)
{
  g_autofree double *du = fr_vector_new (self->n);
  double work = find_correction (self, load, g, du);
  for (int iteration = 0; iteration < MAX_ITERATIONS && isfinite (work); iteration++)
    {
      if (!take_step (self, du, u, g, error))
        return false;
      if (find_correction (self, load, g, du) <= small_work)
        return true;
      if (!fr_newton_evaluate (self, u, true, g, error))
        return false;
      work = find_correction (self, load, g, du);
    }
  return fr_fail_solve (error, FR_SOLVE_ERROR_NO_CONVERGENCE, _ ("Newton’s method finds no shape that bears the load"));
}
