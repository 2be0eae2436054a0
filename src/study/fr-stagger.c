/* Two things differ from Algorithm 4.1. The solid is solved to the end in each iteration, not by one Newton step, since
 * one step leaves a slender beam stretched. And relaxation acts on the force: the bodies move to g + ω (force − g), so
 * that every iterate is a shape they can take. */
#include "study/fr-stagger.h"

#include "linalg/fr-dense.h"

#define KEPT_GAP 0.5           /* by any move */
#define KEPT_GAP_OVERSHOOT 0.9 /* by one that goes beyond the force: past the unstable equilibrium is no way back */
#define LEAST_RELAXATION 0.1
#define MOST_RELAXATION 30
#define INNER_ACCURACY 1e-3 /* of the solid's solve, relative to the move */
#define MAX_HALVINGS 3
#define STALLED 4
#define DISTURBANCE 0.03

void
fr_stagger_init (FrStagger *self, FrSystem *system)
{
  const int n = fr_system_get_size (system);
  *self = (FrStagger){
    .n = n, .u = fr_vector_new (n), .g = fr_vector_new (n), .force = fr_vector_new (n), .previous = fr_vector_new (n)
  };
  fr_newton_init (&self->newton, system);
}

void
fr_stagger_clear (FrStagger *self)
{
  fr_newton_clear (&self->newton);
  g_clear_pointer (&self->u, g_free);
  g_clear_pointer (&self->g, g_free);
  g_clear_pointer (&self->force, g_free);
  g_clear_pointer (&self->previous, g_free);
}

bool
fr_stagger_begin (FrStagger *self, const double *u, FrInertia inertia, GError **error)
{
  fr_copy (self->n, u, self->u);
  self->newton.inertia = inertia;
  self->iteration = self->since_best = 0;
  self->reference = 0;
  self->residual = NAN;
  self->best = INFINITY;
  self->converged = false;
  return fr_newton_evaluate (&self->newton, self->u, true, self->g, error);
}

/* R = @force − g, and the move @du that it would cause. Returns their product. */
static double
find_residual (FrStagger *self, const double *force, double *R, double *du)
{
  fr_copy (self->n, force, R);
  fr_axpy (self->n, -1, self->g, R);
  fr_copy (self->n, R, du);
  fr_factor_solve (self->newton.factor, du);
  const double work = fabs (fr_dot (self->n, R, du));
  /* Not u · K u, in which a slender beam's mere turning counts as stretching. */
  double stored = fabs (fr_dot (self->n, self->u, self->g));
  if (self->newton.inertia.A != NULL)
    stored += fr_sparse_square (self->newton.inertia.A, self->u);
  self->reference = MAX (self->reference, MAX (stored, work));
  return work;
}

static const FrModel *
model_of (const FrStagger *self)
{
  return fr_system_get_model (self->newton.system);
}

static double
small_work (const FrStagger *self, double work)
{
  const double tolerance = model_of (self)->coupling.tolerance;
  return MAX (INNER_ACCURACY * INNER_ACCURACY * work, MAX (1e-4 * tolerance * tolerance, 1e-22) * self->reference);
}

bool
fr_stagger_predict (FrStagger *self, const double *force, GError **error)
{
  g_autofree double *R = fr_vector_new (self->n), *du = fr_vector_new (self->n);
  const double work = find_residual (self, force, R, du);
  return fr_newton_solve (&self->newton, force, small_work (self, work), self->u, self->g, error);
}

/* A relaxation factor above 0 never shrinks an unstable mode, so one that has been excited cannot converge. */
void
fr_stagger_disturb (FrStagger *self)
{
  for (int i = 0; i < self->n; i++)
    self->force[i] *= 1 + DISTURBANCE * sin (i * (i + 0.5));
  self->disturbed = true;
}

double
fr_stagger_look_ahead (FrStagger *self, double kept)
{
  g_autofree double *R = fr_vector_new (self->n), *du = fr_vector_new (self->n);
  const double reference = self->reference;
  find_residual (self, self->force, R, du);
  self->reference = reference;
  return fr_system_find_free_path (self->newton.system, self->u, du, kept);
}

/* Aitken's factor 1 / (1 − ρ), from the last two residuals, in the energy's inner product. Where ρ > 1 it is negative
 * and would lead to an unstable equilibrium, so only its size is taken. */
static double
aitken_factor (FrStagger *self, const double *R)
{
  if (self->iteration == 0)
    return 1;
  g_autofree double *change = fr_vector_copy (self->n, R);
  fr_axpy (self->n, -1, self->previous, change);
  g_autofree double *moved = fr_vector_copy (self->n, change);
  fr_factor_solve (self->newton.factor, moved);
  const double factor = -self->applied * fr_dot (self->n, self->previous, moved) / fr_dot (self->n, change, moved);
  if (!isfinite (factor))
    return 1;
  return factor < 0 ? MAX (-factor, 1) : factor;
}

/* The error that is left is about @amplification times the residual. A cut that flips between two iterations makes the
 * force jump a little; an iteration that turns back and forth within that jump has converged too. */
static bool
has_converged (FrStagger *self, const double *du, double amplification)
{
  const FrModel *model = model_of (self);
  if (self->residual * MAX (amplification, 1) <= model->coupling.tolerance)
    return true;
  if (self->iteration == 0)
    return false;
  if (self->residual < 0.9 * self->best)
    {
      self->best = self->residual;
      self->since_best = 0;
    }
  else if (fr_dot (self->n, self->previous, du) < 0)
    self->since_best++;
  const double jitter = 0.1 * sqrt (model->field.tolerance), move = sqrt (fr_dot (self->n, du, du) / self->n);
  if (self->since_best < STALLED)
    return false;
  return self->residual < jitter || move < 0.1 * jitter * fr_system_find_gap (self->newton.system, self->u);
}

/* Moves the bodies under g + @omega R, or under less if they cannot bear it. */
static bool
apply (FrStagger *self, const double *R, double omega, double work, GError **error)
{
  const int n = self->n;
  g_autofree double *start = fr_vector_copy (n, self->u), *load = fr_vector_new (n);
  for (int halvings = 0;; halvings++)
    {
      fr_copy (n, self->g, load);
      fr_axpy (n, omega, R, load);
      self->applied = omega;
      const bool last = halvings == MAX_HALVINGS;
      if (fr_newton_solve (&self->newton, load, small_work (self, omega * omega * work), self->u, self->g,
                           last ? error : NULL))
        {
          /* The move was judged by the tangent. The true one may be longer, as when an arch snaps through. */
          double *du = load;
          fr_copy (n, self->u, du);
          fr_axpy (n, -1, start, du);
          const double part = fr_system_find_free_path (self->newton.system, start, du, KEPT_GAP / 2);
          fr_axpy (n, part - 1, du, self->u);
          self->converged &= part >= 1;
          return part >= 1 || fr_newton_evaluate (&self->newton, self->u, true, self->g, error);
        }
      omega /= 2;
      fr_copy (n, start, self->u);
      if (last || !fr_newton_evaluate (&self->newton, self->u, true, self->g, error))
        return false;
    }
}

bool
fr_stagger_move (FrStagger *self, GError **error)
{
  FrSystem *system = self->newton.system;
  const int n = self->n;
  g_autofree double *R = fr_vector_new (n), *du = fr_vector_new (n);
  const double work = find_residual (self, self->force, R, du);
  const double aitken = aitken_factor (self, R), fixed = model_of (self)->coupling.relaxation;
  self->residual = work > 0 ? sqrt (work / self->reference) : 0;
  self->converged = work == 0 || (!self->disturbed && has_converged (self, du, MIN (aitken, 1e3)));
  self->disturbed = false;
  self->iteration++;
  fr_copy (n, R, self->previous);
  if (work == 0)
    return true;

  const double free_path = fr_system_find_free_path (system, self->u, du, KEPT_GAP);
  if (free_path < 1 && fr_system_is_closing (system, self->u))
    return fr_system_fail_short (system, self->u, error);
  double omega = fixed > 0 ? fixed : CLAMP (aitken, LEAST_RELAXATION, MOST_RELAXATION);
  if (free_path < 1)
    omega = MIN (omega, free_path);
  else if (omega > 1)
    {
      fr_scale (n, omega, du);
      omega = MAX (1, omega * fr_system_find_free_path (system, self->u, du, KEPT_GAP_OVERSHOOT));
    }
  return apply (self, R, omega, work, error);
}
