#include "field/fr-forces.h"

#include "linalg/fr-dense.h"

/* The weight times T n at point @i of a segment, with T = ∇u ⊗ ∇u − ½ |∇u|² I and n out of its piece. */
static FrVec2
maxwell_traction (const FrScheme *scheme, const FrTrace *u, int segment, int i)
{
  const FrVec2 n = fr_vec2_scale (scheme->space.spans[segment].sign, u->samples[i].normal);
  const FrVec2 local = { (u->flux[i] * u->flux[i] - u->slope[i] * u->slope[i]) / 2, u->flux[i] * u->slope[i] };
  return fr_complex_mul (local, n);
}

static FrVec2
integrate_traction (const FrScheme *scheme, const double *potential, int segment)
{
  const FrTrace u = fr_scheme_get_trace (scheme, potential, segment);
  FrVec2 sum = { 0, 0 };
  for (int i = 0; i < u.count; i++)
    sum = fr_vec2_add (sum, maxwell_traction (scheme, &u, segment, i));
  return sum;
}

/* T has no divergence, so its integral round a piece is zero but for a singular corner on it. What remains is the part
 * of the corner's force that quadrature misses. */
static void
add_corner_forces (const FrScheme *scheme, const double *potential, int n_shapes, double scale, GArray *forces)
{
  const FrSpace *space = &scheme->space;
  for (int piece = 0; piece < space->pieces.n_pieces; piece++)
    {
      const FrBasis *basis = &space->tables[piece].basis;
      int touching = 0;
      while (touching < basis->n_corners && basis->corners[touching].touching)
        touching++;
      if (touching == 0)
        continue;
      FrVec2 sum = { 0, 0 };
      FR_SPACE_FOREACH_SEGMENT (space, piece, s)
        sum = fr_vec2_add (sum, integrate_traction (scheme, potential, *s));
      for (int c = 0; c < touching; c++)
        {
          const FrCorner *corner = &space->boundary.corners[basis->corners[c].corner];
          const FrBoundaryEdge *edge = &space->boundary.edges[corner->conductor];
          if (edge->electrode < n_shapes)
            fr_array_add (forces, FrPointForce, edge->electrode, edge->source, corner->point,
                          fr_vec2_scale (scale / touching, sum));
        }
    }
}

/* The edge of a shape that a segment lies on, or NULL. */
static const FrBoundaryEdge *
shape_edge (const FrSpace *space, int segment, int n_shapes)
{
  const int index = space->cut.segments[segment].boundary;
  return index >= 0 && space->boundary.edges[index].electrode < n_shapes ? &space->boundary.edges[index] : NULL;
}

/* On a conductor the traction is σ²/2, towards the field. */
void
fr_forces_distribute (const FrScheme *scheme, const double *potential, const double *voltages, int n_shapes,
                      double scale, GArray *forces)
{
  for (int s = 0; s < scheme->space.cut.n_segments; s++)
    {
      const FrBoundaryEdge *edge = shape_edge (&scheme->space, s, n_shapes);
      if (edge == NULL)
        continue;
      const FrTrace u = fr_scheme_get_trace (scheme, potential, s);
      const double gamma = fr_scheme_get_coupling (scheme, s).gamma;
      for (int i = 0; i < u.count; i++)
        {
          const double sigma = fr_trace_get_density (&u, i, gamma, voltages[edge->terminal]);
          fr_array_add (forces, FrPointForce, edge->electrode, edge->source,
                        fr_vec2_add (u.samples[i].anchor, u.samples[i].offset),
                        fr_vec2_scale (-scale * sigma * sigma / 2, u.samples[i].normal));
        }
    }
  add_corner_forces (scheme, potential, n_shapes, scale, forces);
}

/* As a source for the scheme: one component of v ↦ Σ faces ∫ (w₂ v₁ + w₁ v₂) (T₁ n₁ + T₂ n₂). */
static double *
traction_jumps (const FrScheme *scheme, const double *potential, int axis)
{
  const FrSpace *space = &scheme->space;
  double *source = fr_vector_new (space->n_rows);
  for (int piece = 0; piece < space->pieces.n_pieces; piece++)
    FR_SPACE_FOREACH_SEGMENT (space, piece, s)
      {
        const int twin = space->cut.segments[*s].twin;
        if (twin < 0)
          continue;
        const FrTrace own = fr_scheme_get_trace (scheme, potential, *s);
        const FrTrace other = fr_scheme_get_trace (scheme, potential, twin);
        const double share = fr_scheme_get_coupling (scheme, twin).weight;
        for (int i = 0; i < own.count; i++)
          {
            const FrVec2 jump =
                fr_vec2_add (maxwell_traction (scheme, &own, *s, i), maxwell_traction (scheme, &other, twin, i));
            source[own.value - potential + i] = share * fr_vec2_get (jump, axis) / own.samples[i].root;
          }
      }
  return source;
}

/* The eggshell force −∫ T ∇χ (Riva 2007, eq. 2.13), moved to the edges, since T has no divergence inside a piece:
 *
 *     F = corner forces − ∫ shape T n − Σ faces ∫ χ (T₁ n₁ + T₂ n₂)
 *
 * χ is the potential with 1 on the shape and 0 on all other conductors. The matrix is symmetric, so the last term is
 * also the charge that the jumps, taken as a source, draw to the shape: two solves serve any number of shapes. */
void
fr_forces_add_eggshell (const FrScheme *scheme, const double *potential, int n_shapes, double scale, FrVec2 *net)
{
  g_autoptr (GArray) corners = fr_array_new (FrPointForce);
  add_corner_forces (scheme, potential, n_shapes, scale, corners);
  for (guint i = 0; i < corners->len; i++)
    {
      const FrPointForce *corner = &g_array_index (corners, FrPointForce, i);
      net[corner->shape] = fr_vec2_add (net[corner->shape], corner->force);
    }

  g_autofree double *source_x = traction_jumps (scheme, potential, 0),
                    *source_y = traction_jumps (scheme, potential, 1);
  g_autofree double *drawn_x = fr_scheme_solve_source (scheme, source_x);
  g_autofree double *drawn_y = fr_scheme_solve_source (scheme, source_y);
  for (int s = 0; s < scheme->space.cut.n_segments; s++)
    {
      const FrBoundaryEdge *edge = shape_edge (&scheme->space, s, n_shapes);
      if (edge == NULL)
        continue;
      const FrTrace x = fr_scheme_get_trace (scheme, drawn_x, s), y = fr_scheme_get_trace (scheme, drawn_y, s);
      const double gamma = fr_scheme_get_coupling (scheme, s).gamma;
      FrVec2 force = fr_vec2_scale (-1, integrate_traction (scheme, potential, s));
      for (int i = 0; i < x.count; i++)
        force = fr_vec2_step (force, x.samples[i].root,
                              fr_vec2 (fr_trace_get_density (&x, i, gamma, 0), fr_trace_get_density (&y, i, gamma, 0)));
      net[edge->electrode] = fr_vec2_step (net[edge->electrode], scale, force);
    }
}
