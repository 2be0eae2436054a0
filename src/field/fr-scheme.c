/* With [u] = u₁ − u₂ and, along n₁, q(u) = w₁ ∂u₁/∂n + w₂ ∂u₂/∂n, the bilinear form is
 *
 *     Σ pieces S(u, v)  +  Σ faces ∫ γ [u][v] − q(u) [v] − q(v) [u]
 *     w₁ = c₂ / (c₁ + c₂),    γ = α c₁ c₂ / (c₁ + c₂)
 *
 * so a tiny piece, whose c is huge, leans on its neighbour's flux and raises no penalty. A conductor is a neighbour
 * with one known value, and c = ∞. With F(u) = γ u / 2 − w ∂u/∂n on each side, a face adds ±∫ u F(v) + F(u) v. */
#include "field/fr-scheme.h"

#include "linalg/fr-dense.h"

FrCoupling
fr_scheme_get_coupling (const FrScheme *self, int segment)
{
  const FrSpace *space = &self->space;
  const int twin = space->cut.segments[segment].twin;
  const double own = space->tables[fr_space_get_piece (space, segment)].trace;
  double weight = fr_space_get_terminal (space, segment) >= 0;
  if (twin >= 0)
    {
      const double other = space->tables[fr_space_get_piece (space, twin)].trace;
      weight = other / (own + other);
    }
  return (FrCoupling){ self->alpha * own * weight, weight };
}

FrTrace
fr_scheme_get_trace (const FrScheme *self, const double *function, int segment)
{
  const FrTable *table = &self->space.tables[fr_space_get_piece (&self->space, segment)];
  const FrSpan *span = &self->space.spans[segment];
  const double *flux = function + table->first_row + span->row;
  return (FrTrace){ flux, flux + table->n, flux + table->n + table->n, self->space.samples + span->first, span->count };
}

static const double *
table_values (const FrTable *table)
{
  return table->columns + table->n + table->n;
}

/* F of each function of a piece, n × size. */
static double *
tabulate_F (const FrScheme *self, FrArena *arena, int piece)
{
  const FrTable *table = &self->space.tables[piece];
  double *F = fr_arena_new0 (arena, double, table->n * table->size);
  FR_SPACE_FOREACH_SEGMENT (&self->space, piece, s)
    {
      const FrCoupling coupling = fr_scheme_get_coupling (self, *s);
      const FrSpan *span = &self->space.spans[*s];
      for (int j = 0; j < table->size; j++)
        for (int i = span->row; i < span->row + span->count; i++)
          F[i + j * table->n] = coupling.gamma / 2 * table_values (table)[i + j * table->stride]
                                - coupling.weight * table->columns[i + j * table->stride];
    }
  return F;
}

static FrPattern *
find_pattern (const FrSpace *space)
{
  g_autofree int *sizes = g_new0 (int, (size_t) space->pieces.n_pieces + 1);
  g_autoptr (GArray) links = fr_array_new (FrLink);
  for (int piece = 0; piece < space->pieces.n_pieces; piece++)
    sizes[piece] = space->tables[piece].size;
  for (int s = 0; s < space->cut.n_segments; s++)
    if (space->cut.segments[s].twin > s)
      fr_array_add (links, FrLink, fr_space_get_piece (space, s),
                    fr_space_get_piece (space, space->cut.segments[s].twin));
  return fr_pattern_new (space->pieces.n_pieces, sizes, (int) links->len, fr_array_data (links, FrLink));
}

/* The blocks of @piece with itself and with the pieces before it. */
static void
assemble_piece (const FrSpace *space, int piece, double *const *F, FrSparse *matrix)
{
  const FrTable *own = &space->tables[piece];
  int stride;
  double *block = matrix->values + fr_pattern_find_block (matrix->pattern, piece, piece, &stride);
  fr_dense_add_product (own->size, own->size, own->n, 1, table_values (own), own->stride, F[piece], own->n, block,
                        stride);
  for (int j = 0; j < own->size; j++)
    for (int i = 0; i <= j; i++)
      block[i + j * stride] += block[j + i * stride] + own->stiffness[i + j * own->size];

  FR_SPACE_FOREACH_SEGMENT (space, piece, s)
    {
      const int twin = space->cut.segments[*s].twin, neighbour = twin >= 0 ? fr_space_get_piece (space, twin) : piece;
      if (neighbour >= piece)
        continue;
      const FrTable *other = &space->tables[neighbour];
      const int row = space->spans[*s].row, other_row = space->spans[twin].row, count = space->spans[*s].count;
      block = matrix->values + fr_pattern_find_block (matrix->pattern, neighbour, piece, &stride);
      fr_dense_add_product (other->size, own->size, count, -1, table_values (other) + other_row, other->stride,
                            F[piece] + row, own->n, block, stride);
      fr_dense_add_product (other->size, own->size, count, -1, F[neighbour] + other_row, other->n,
                            table_values (own) + row, own->stride, block, stride);
    }
}

bool
fr_scheme_factorise (FrScheme *self, FrArena *arena)
{
  const FrSpace *space = &self->space;
  g_autoptr (FrPattern) pattern = find_pattern (space);
  g_autoptr (FrSparse) matrix = fr_sparse_new (pattern);
  double **F = fr_arena_new0 (arena, double *, space->pieces.n_pieces);
  for (int piece = 0; piece < space->pieces.n_pieces; piece++)
    {
      F[piece] = tabulate_F (self, arena, piece);
      assemble_piece (space, piece, F, matrix);
    }
  self->first_unknown = fr_arena_copy (arena, pattern->first, (size_t) pattern->n_groups, sizeof (int));
  return fr_factor_definite (self->factor, matrix);
}

double *
fr_scheme_solve_source (const FrScheme *self, const double *source)
{
  const FrSpace *space = &self->space;
  g_autofree double *x = fr_vector_new (space->n_unknowns);
  double *function = fr_vector_new (space->n_rows);
  for (int piece = 0; piece < space->pieces.n_pieces; piece++)
    {
      const FrTable *table = &space->tables[piece];
      for (int j = 0; j < table->size; j++)
        x[self->first_unknown[piece] + j] =
            fr_dot (table->stride, FR_COLUMN (table->columns, table->stride, j), source + table->first_row);
    }
  fr_factor_solve (self->factor, x);
  for (int piece = 0; piece < space->pieces.n_pieces; piece++)
    {
      const FrTable *table = &space->tables[piece];
      for (int j = 0; j < table->size; j++)
        fr_axpy (table->stride, x[self->first_unknown[piece] + j], FR_COLUMN (table->columns, table->stride, j),
                 function + table->first_row);
    }
  return function;
}

/* A conductor's known value moves to the right-hand side as ∫ V (γ v − ∂v/∂n). */
double *
fr_scheme_solve (const FrScheme *self, const double *voltages)
{
  g_autofree double *source = fr_vector_new (self->space.n_rows);
  for (int s = 0; s < self->space.cut.n_segments; s++)
    {
      const int terminal = fr_space_get_terminal (&self->space, s);
      if (terminal < 0)
        continue;
      const FrTrace rows = fr_scheme_get_trace (self, source, s);
      const double gamma = fr_scheme_get_coupling (self, s).gamma;
      for (int i = 0; i < rows.count; i++)
        {
          source[rows.flux - source + i] = -voltages[terminal] * rows.samples[i].root;
          source[rows.value - source + i] = gamma * voltages[terminal] * rows.samples[i].root;
        }
    }
  return fr_scheme_solve_source (self, source);
}

void
fr_scheme_add_charges (const FrScheme *self, const double *potential, const double *voltages, double *charges)
{
  for (int s = 0; s < self->space.cut.n_segments; s++)
    {
      const int terminal = fr_space_get_terminal (&self->space, s);
      if (terminal < 0)
        continue;
      const FrTrace u = fr_scheme_get_trace (self, potential, s);
      const double gamma = fr_scheme_get_coupling (self, s).gamma;
      for (int i = 0; i < u.count; i++)
        charges[terminal] += u.samples[i].root * fr_trace_get_density (&u, i, gamma, voltages[terminal]);
    }
}

/* η = ∫ γ [u]² + 2 [∂u/∂n]² / (c₁ + c₂), of which each side of a face takes half. */
static double
segment_error (const FrScheme *self, const double *potential, const double *voltages, int segment)
{
  const FrSpace *space = &self->space;
  const int twin = space->cut.segments[segment].twin, terminal = fr_space_get_terminal (space, segment);
  const FrCoupling coupling = fr_scheme_get_coupling (self, segment);
  const FrTrace u = fr_scheme_get_trace (self, potential, segment);
  const FrTrace other = twin >= 0 ? fr_scheme_get_trace (self, potential, twin) : u;
  const double flux_weight = 2 * (1 - coupling.weight) / space->tables[fr_space_get_piece (space, segment)].trace;
  double sum = 0;
  for (int i = 0; i < u.count; i++)
    {
      const double jump = u.value[i] - (terminal >= 0 ? voltages[terminal] * u.samples[i].root : other.value[i]);
      const double flux_jump = u.flux[i] + (twin >= 0 ? other.flux[i] : 0);
      sum += coupling.gamma * jump * jump + flux_weight * flux_jump * flux_jump;
    }
  return twin >= 0 ? sum / 2 : sum;
}

void
fr_scheme_add_errors (const FrScheme *self, const double *potential, const double *voltages, double scale,
                      double *errors)
{
  for (int piece = 0; piece < self->space.pieces.n_pieces; piece++)
    FR_SPACE_FOREACH_SEGMENT (&self->space, piece, s)
      errors[piece] += scale * segment_error (self, potential, voltages, *s);
}
