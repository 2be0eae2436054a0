#include "field/fr-field.h"

#include "field/fr-refine.h"
#include "linalg/fr-dense.h"

#include <glib/gi18n.h>

#define MAX_ROUNDS 40
#define MAX_NUDGES 4

/* A cell that the estimate had split. */
typedef struct
{
  FrVec2 centre;
  int level;
} Mark;

struct _FrField
{
  FrModel *model;
  bool for_capacitance;
  FrArena *arena; /* of the last solve */
  FrQuadtree *tree;
  int nudges;
  GArray *marks;
  guint fresh_marks; /* how many the last step that started with none needed */

  FrScheme scheme;
  double *voltages; /* less that of one conductor, so that equal voltages give no field at all, not even noise */
  double *function;
  double *charges;
  GArray *forces;
  FrPotential *potential;
};

FrField *
fr_field_new (FrModel *model, bool for_capacitance)
{
  FrField *self = g_new0 (FrField, 1);
  self->model = fr_model_ref (model);
  self->for_capacitance = for_capacitance;
  self->arena = fr_arena_new ();
  self->marks = fr_array_new (Mark);
  self->scheme.alpha = model->field.penalty;
  self->scheme.factor = fr_factor_new ();
  self->voltages = fr_vector_new (model->n_terminals);
  self->charges = fr_vector_new (model->n_terminals);
  self->forces = fr_array_new (FrPointForce);
  return self;
}

void
fr_field_free (FrField *self)
{
  g_clear_pointer (&self->potential, fr_potential_unref);
  g_clear_pointer (&self->tree, fr_quadtree_free);
  g_array_unref (self->forces);
  g_array_unref (self->marks);
  g_free (self->charges);
  g_free (self->function);
  g_free (self->voltages);
  fr_factor_free (self->scheme.factor);
  fr_arena_free (self->arena);
  fr_model_unref (self->model);
  g_free (self);
}

/* Marks are kept from step to step, which spares finding them again. A moving body leaves a trail of them, so they are
 * dropped once they have doubled. */
void
fr_field_begin_step (FrField *self)
{
  g_clear_pointer (&self->tree, fr_quadtree_free);
  if (self->fresh_marks == 0)
    self->fresh_marks = self->marks->len;
  if (self->marks->len > 2 * self->fresh_marks + 16)
    {
      g_array_set_size (self->marks, 0);
      self->fresh_marks = 0;
    }
}

static void
apply_mark (FrQuadtree *tree, Mark mark)
{
  for (int leaf; fr_quadtree_get (tree, leaf = fr_quadtree_locate (tree, mark.centre))->level <= mark.level;)
    fr_quadtree_split (tree, leaf);
}

static void
plant_tree (FrField *self)
{
  const FrFieldSettings *settings = &self->model->field;
  const FrVec2 offset = fr_vec2_step (settings->offset, self->nudges, fr_vec2 (1.3e-3, 1.7e-3));
  self->tree = fr_quadtree_new (self->model->box, settings->cells, offset);
  for (guint i = 0; i < self->marks->len; i++)
    apply_mark (self->tree, g_array_index (self->marks, Mark, i));
}

static bool
is_driven (const FrBoundary *boundary)
{
  for (int i = 0; i < boundary->n_edges; i++)
    if (boundary->edges[i].terminal >= 0)
      return true;
  return false;
}

/* A cut that rounding has spoilt is made again, on a grid that is moved a little. */
static bool
cut_grid (FrField *self, const FrRegion *outlines, GError **error)
{
  const FrFieldSettings *settings = &self->model->field;
  FrSpace *space = &self->scheme.space;
  for (int attempt = 0; fr_boundary_find (self->arena, self->model, outlines, &attempt, &space->boundary, error);
       attempt++)
    {
      if (!is_driven (&space->boundary)) /* nothing fixes the potential, so there is no field to solve for */
        space->boundary.n_edges = 0;
      if (self->tree == NULL)
        plant_tree (self);
      space->tree = self->tree;
      fr_refine_by_geometry (self->tree, &space->boundary, settings->levels);
      if (0.75 * self->tree->nodes->len * (2 * settings->order + 1) > FR_MAX_UNKNOWNS)
        return fr_fail_input (error, FR_INPUT_ERROR_LIMIT,
                              _ ("shapes: the field round their %d corners needs more than the limit of %d unknowns; "
                                 "draw curves as arcs, or lower solver.levels"),
                              space->boundary.n_corners, FR_MAX_UNKNOWNS);
      if (fr_clip (self->arena, self->tree, &space->boundary, &space->cut))
        return true;
      g_clear_pointer (&self->tree, fr_quadtree_free);
      self->nudges = (self->nudges + 1) % MAX_NUDGES;
    }
  return false;
}

static bool
discretise (FrField *self, const FrRegion *outlines, GCancellable *cancellable, GError **error)
{
  FrSpace *space = &self->scheme.space;
  fr_arena_reset (self->arena);
  if (!cut_grid (self, outlines, error))
    return false;
  if (!fr_space_build (space, self->arena, self->model->field.order, cancellable))
    return !g_cancellable_set_error_if_cancelled (cancellable, error);
  if (fr_scheme_factorise (&self->scheme, self->arena))
    return true;
  if (self->scheme.alpha <= 1)
    return fr_fail_solve (error, FR_SOLVE_ERROR_NO_CONVERGENCE,
                          _ ("the field’s matrix is not positive definite: raise the penalty above 1"));
  return fr_fail_solve (error, FR_SOLVE_ERROR_NO_CONVERGENCE, _ ("the field’s matrix could not be factorised"));
}

/* Solves, and leaves the @charges, for a permittivity of 1. Adds to @errors the estimate relative to the energy. */
static double *
solve_case (const FrField *self, const double *voltages, double *charges, double *errors)
{
  const int n = self->model->n_terminals;
  double *function = fr_scheme_solve (&self->scheme, voltages);
  fr_zero (n, charges);
  fr_scheme_add_charges (&self->scheme, function, voltages, charges);
  /* A terminal that faces no other has no energy but rounding's. Any true capacitance is of order ε. */
  const double energy = fr_dot (n, voltages, charges);
  if (errors != NULL && energy > 1e-6 * fr_dot (n, voltages, voltages))
    fr_scheme_add_errors (&self->scheme, function, voltages, 1 / energy, errors);
  return function;
}

static void
solve_unit_case (const FrField *self, int terminal, double *charges, double *errors)
{
  g_autofree double *voltages = fr_vector_new (self->model->n_terminals);
  voltages[terminal] = 1;
  g_free (solve_case (self, voltages, charges, errors));
}

/* Returns the estimated error of each piece. */
static double *
solve_and_estimate (FrField *self)
{
  const FrSpace *space = &self->scheme.space;
  const int n_pieces = space->pieces.n_pieces;
  double *errors = fr_vector_new (n_pieces);
  g_autofree double *others = fr_vector_new (n_pieces);
  for (int terminal = 0; self->for_capacitance && terminal < self->model->n_terminals; terminal++)
    solve_unit_case (self, terminal, self->charges, others);
  g_free (self->function);
  self->function = solve_case (self, self->voltages, self->charges, errors);
  for (int piece = 0; piece < n_pieces; piece++)
    {
      errors[piece] = MAX (errors[piece], others[piece] / MAX (self->model->n_terminals, 1));
      /* No grid resolves a jump of the potential, and its error does not spread. */
      const FrBox bounds = space->pieces.pieces[piece].bounds;
      for (int i = 0; i < space->boundary.n_clashes; i++)
        if (fr_box_distance (bounds, fr_box_at (space->boundary.clashes[i])) < 1.5 * fr_box_size (bounds))
          errors[piece] = 0;
    }
  return errors;
}

/* Several times what any sound setting needs. A huge penalty locks the pieces together, and no grid would cure that. */
static double
affordable_unknowns (const FrField *self)
{
  const FrModel *model = self->model;
  const double cells = 2.0 * model->field.cells[0] * model->field.cells[1] + 1000
                       + 100.0 * self->scheme.space.boundary.n_corners + 300.0 * model->n_shapes;
  return MIN (cells * (2 * model->field.order + 1), FR_MAX_UNKNOWNS / 2.0);
}

/* Splits the cells of the pieces with more than their share of the tolerance. False if none can be split. */
static bool
split_worst (FrField *self, const double *errors)
{
  const FrFieldSettings *settings = &self->model->field;
  const FrSpace *space = &self->scheme.space;
  double worst = 0, stuck = 0;
  for (int p = 0; p < space->cut.n_parts; p++)
    {
      double *largest =
          fr_quadtree_get (self->tree, space->cut.parts[p].cell)->level < settings->levels ? &worst : &stuck;
      *largest = MAX (*largest, errors[space->pieces.piece_of[p]]);
    }
  const double share = settings->tolerance / space->pieces.n_pieces;
  if (worst <= MAX (share, 0.1 * stuck) || space->n_unknowns > affordable_unknowns (self))
    return false;
  const double threshold = CLAMP (4 * share, 1e-3 * worst, 0.25 * worst);
  for (int p = 0; p < space->cut.n_parts; p++)
    {
      const FrCell *cell = fr_quadtree_get (self->tree, space->cut.parts[p].cell);
      if (errors[space->pieces.piece_of[p]] >= threshold && cell->level < settings->levels && cell->child == 0)
        {
          fr_array_add (self->marks, Mark, fr_box_centre (cell->box), cell->level);
          fr_quadtree_split (self->tree, space->cut.parts[p].cell);
        }
    }
  return true;
}

/* Takes the lowest voltage on the boundary off all of them, and returns it with the highest. */
static FrVec2
shift_voltages (FrField *self, const double *voltages)
{
  const FrBoundary *boundary = &self->scheme.space.boundary;
  double low = INFINITY, high = -INFINITY;
  for (const FrBoundaryEdge *edge = boundary->edges; edge < boundary->edges + boundary->n_edges; edge++)
    if (edge->terminal >= 0)
      {
        low = MIN (low, voltages[edge->terminal]);
        high = MAX (high, voltages[edge->terminal]);
      }
  fr_zero (self->model->n_terminals, self->voltages);
  for (const FrBoundaryEdge *edge = boundary->edges; edge < boundary->edges + boundary->n_edges; edge++)
    if (edge->terminal >= 0)
      self->voltages[edge->terminal] = voltages[edge->terminal] - low;
  return low <= high ? fr_vec2 (low, high) : fr_vec2 (0, 0);
}

static double
scale_of (const FrField *self)
{
  return self->model->permittivity * self->model->depth;
}

bool
fr_field_solve (FrField *self, const FrRegion *outlines, const double *voltages, GCancellable *cancellable,
                GError **error)
{
  const FrModel *model = self->model;
  FrVec2 range;
  double estimate;
  for (int round = 1;; round++)
    {
      if (!discretise (self, outlines, cancellable, error))
        return false;
      range = shift_voltages (self, voltages);
      g_autofree double *errors = solve_and_estimate (self);
      estimate = 0;
      for (int piece = 0; piece < self->scheme.space.pieces.n_pieces; piece++)
        estimate += errors[piece];
      if (!(estimate > model->field.tolerance) || round == MAX_ROUNDS || !split_worst (self, errors))
        break;
    }
  if (!isfinite (estimate + fr_dot (model->n_terminals, self->charges, self->charges)))
    return fr_fail_solve (error, FR_SOLVE_ERROR_NO_CONVERGENCE, _ ("the field could not be computed"));

  fr_scale (model->n_terminals, scale_of (self), self->charges);
  g_array_set_size (self->forces, 0);
  fr_forces_distribute (&self->scheme, self->function, self->voltages, model->n_shapes, scale_of (self), self->forces);
  g_clear_pointer (&self->potential, fr_potential_unref);
  self->potential = fr_potential_new (&self->scheme, self->function, range.x, model->n_shapes);
  self->potential->low = range.x;
  self->potential->high = range.y;
  self->potential->permittivity = model->permittivity;
  self->potential->error = estimate;
  return true;
}

FrPotential *
fr_field_get_potential (const FrField *self)
{
  return self->potential;
}

const double *
fr_field_get_charges (const FrField *self)
{
  return self->charges;
}

const FrPointForce *
fr_field_get_forces (const FrField *self, int *count)
{
  *count = (int) self->forces->len;
  return fr_array_data (self->forces, FrPointForce);
}

double
fr_field_get_energy (const FrField *self)
{
  return fr_dot (self->model->n_terminals, self->voltages, self->charges) / 2;
}

bool
fr_field_has_clash (const FrField *self)
{
  return self->scheme.space.boundary.n_clashes > 0;
}

void
fr_field_compute_net_forces (const FrField *self, FrVec2 *net)
{
  for (int i = 0; i < self->model->n_shapes; i++)
    net[i] = fr_vec2 (0, 0);
  if (self->model->field.eggshell)
    {
      fr_forces_add_eggshell (&self->scheme, self->function, self->model->n_shapes, scale_of (self), net);
      return;
    }
  for (guint i = 0; i < self->forces->len; i++)
    {
      const FrPointForce *force = &g_array_index (self->forces, FrPointForce, i);
      net[force->shape] = fr_vec2_add (net[force->shape], force->force);
    }
}

void
fr_field_compute_capacitances (const FrField *self, int terminal, double *column)
{
  solve_unit_case (self, terminal, column, NULL);
  fr_scale (self->model->n_terminals, scale_of (self), column);
}
