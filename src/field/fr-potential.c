#include "field/fr-potential.h"

static void
copy_pieces (FrPotential *self, const FrSpace *space, const double *function, double shift)
{
  self->n_pieces = space->pieces.n_pieces;
  self->pieces = fr_arena_new0 (self->arena, FrPotentialPiece, self->n_pieces);
  for (int piece = 0; piece < self->n_pieces; piece++)
    {
      const FrTable *table = &space->tables[piece];
      FrBasis basis = table->basis;
      basis.corners = fr_arena_copy (self->arena, basis.corners, (size_t) basis.n_corners, sizeof (FrCornerTerms));
      double *coefficients = fr_arena_copy (self->arena, function + table->first_row + table->stride - basis.size,
                                            (size_t) basis.size, sizeof (double));
      coefficients[0] += shift;
      self->pieces[piece] = (FrPotentialPiece){ basis, coefficients };
    }
}

static void
copy_outlines (FrPotential *self, const FrSpace *space, int n_shapes)
{
  GArray *edges = fr_array_new (FrEdge);
  g_autofree FrSurface *ranked = g_new0 (FrSurface, (size_t) space->cut.n_ranks + 1);
  self->n_parts = space->cut.n_parts;
  self->parts = fr_arena_new0 (self->arena, FrPotentialPart, self->n_parts);
  for (int p = 0; p < self->n_parts; p++)
    {
      const FrPart *from = &space->cut.parts[p];
      FrPotentialPart *part = &self->parts[p];
      *part = (FrPotentialPart){ fr_quadtree_get (space->tree, from->cell)->box, space->pieces.piece_of[p],
                                 (int) edges->len, 0, false };
      for (int s = from->first; s < from->first + from->count; s++)
        {
          const FrSegment *segment = &space->cut.segments[s];
          const int electrode = segment->boundary >= 0 ? space->boundary.edges[segment->boundary].electrode : n_shapes;
          part->cut |= electrode < n_shapes;
          if (fr_space_get_terminal (space, s) >= 0)
            ranked[segment->rank] = (FrSurface){ segment->edge, part->piece, electrode };
        }
      for (; part->cut && part->count < from->count; part->count++)
        g_array_append_val (edges, space->cut.segments[from->first + part->count].edge);
    }
  int n_edges;
  self->edges = fr_arena_take_array (self->arena, edges, &n_edges);
  for (int rank = 0; rank < space->cut.n_ranks; rank++)
    if (!fr_vec2_equal (ranked[rank].edge.a, ranked[rank].edge.b))
      ranked[self->n_surfaces++] = ranked[rank];
  self->surfaces = fr_arena_copy (self->arena, ranked, (size_t) self->n_surfaces, sizeof (FrSurface));
}

FrPotential *
fr_potential_new (const FrScheme *scheme, const double *function, double shift, int n_shapes)
{
  const FrSpace *space = &scheme->space;
  FrPotential *self = g_atomic_rc_box_new0 (FrPotential);
  self->arena = fr_arena_new ();
  self->n_unknowns = space->n_unknowns;
  copy_pieces (self, space, function, shift);
  copy_outlines (self, space, n_shapes);
  self->cells = fr_arena_new0 (self->arena, FrBox, space->tree->nodes->len);
  for (int node = 0; node < (int) space->tree->nodes->len; node++)
    if (fr_quadtree_get (space->tree, node)->child == 0)
      self->cells[self->n_cells++] = fr_quadtree_get (space->tree, node)->box;
  self->corners = fr_arena_new0 (self->arena, FrVec2, space->boundary.n_corners);
  for (; self->n_corners < space->boundary.n_corners; self->n_corners++)
    self->corners[self->n_corners] = space->boundary.corners[self->n_corners].point;
  return self;
}

FrPotential *
fr_potential_ref (FrPotential *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
potential_clear (gpointer data)
{
  fr_arena_free (((FrPotential *) data)->arena);
}

void
fr_potential_unref (FrPotential *self)
{
  g_atomic_rc_box_release_full (self, potential_clear);
}

int
fr_potential_locate (const FrPotential *self, FrVec2 p)
{
  for (const FrPotentialPart *part = self->parts; part < self->parts + self->n_parts; part++)
    {
      const double rounding = 1e-9 * fr_box_size (part->cell);
      if (!fr_box_holds (fr_box_grow (part->cell, rounding), p))
        continue;
      double winding = 0;
      bool on_rim = false;
      for (const FrEdge *edge = self->edges + part->first; edge < self->edges + part->first + part->count; edge++)
        {
          winding += fr_edge_sweep (*edge, p);
          on_rim |= fr_edge_distance (*edge, p) <= rounding;
        }
      if (part->count == 0 || on_rim || winding > G_PI)
        return part->piece;
    }
  return -1;
}

double
fr_potential_evaluate (const FrPotential *self, int piece, FrVec2 p, FrVec2 *gradient)
{
  const FrPotentialPiece *own = &self->pieces[piece];
  double values[FR_BASIS_MAX_SIZE], sum = 0;
  FrVec2 gradients[FR_BASIS_MAX_SIZE], slope = { 0, 0 };
  fr_basis_evaluate (&own->basis, p, fr_vec2 (0, 0), values, gradients);
  for (int j = 0; j < own->basis.size; j++)
    {
      sum += own->coefficients[j] * values[j];
      slope = fr_vec2_step (slope, own->coefficients[j], gradients[j]);
    }
  if (gradient != NULL)
    *gradient = slope;
  return sum;
}

const FrSurface *
fr_potential_find_surface (const FrPotential *self, FrVec2 p, double *distance)
{
  const FrSurface *nearest = NULL;
  *distance = INFINITY;
  for (const FrSurface *surface = self->surfaces; surface < self->surfaces + self->n_surfaces; surface++)
    {
      const double d = fr_edge_distance (surface->edge, p);
      if (d < *distance)
        {
          *distance = d;
          nearest = surface;
        }
    }
  return nearest;
}

double
fr_potential_get_density (const FrPotential *self, const FrSurface *surface, double u)
{
  FrVec2 gradient;
  fr_potential_evaluate (self, surface->piece, fr_edge_point (surface->edge, u), &gradient);
  return self->permittivity
         * fr_vec2_dot (gradient, fr_vec2_unit (fr_vec2_right (fr_edge_derivative (surface->edge, u))));
}
