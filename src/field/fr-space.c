#include "field/fr-space.h"

#include "geometry/fr-gauss.h"
#include "linalg/fr-dense.h"

#define DEPENDENT 1e-6  /* a function of which less is left by the earlier ones is dropped */
#define NEAR_CORNER 0.7 /* in lengths of the edge */

typedef struct
{
  FrVec2 corners[2 * FR_BASIS_MAX_CORNERS];
  int n_corners;
  int order, n_points;
  GArray *samples;
} Rule;

/* With @singular, the edge starts at a corner, and r = L t⁴ makes the powers of r smooth enough. @sign is −1 if the
 * edge was turned round for that. */
static void
add_points (const Rule *rule, FrEdge edge, bool singular, double sign)
{
  const int bent = fabs (edge.bulge) > 1e-3 ? 3 : edge.bulge != 0;
  const FrGauss *gauss = fr_gauss (singular ? 3 * rule->order + 10 : rule->n_points + bent);
  const guint first = rule->samples->len;
  g_array_set_size (rule->samples, first + (guint) gauss->count);
  for (int i = 0; i < gauss->count; i++)
    {
      const double t = (1 + gauss->x[i]) / 2, s = singular ? 2 * t * t * t * t : 2 * t;
      const FrVec2 tangent = fr_edge_derivative (edge, s - 1);
      const double speed = fr_vec2_length (tangent);
      g_array_index (rule->samples, FrSample, first + (guint) i) =
          (FrSample){ edge.a, fr_edge_offset (edge, s), fr_vec2_scale (sign / speed, fr_vec2_right (tangent)),
                      sqrt (gauss->weight[i] * speed * (singular ? 4 * t * t * t : 1)) };
    }
}

static void
place_points (const Rule *rule, FrEdge edge, int depth)
{
  const double length = fr_vec2_distance (edge.a, edge.b);
  bool starts = false, ends = false, near = fabs (edge.bulge) > 0.21;
  for (int c = 0; c < rule->n_corners; c++)
    {
      const bool at_start = fr_vec2_equal (edge.a, rule->corners[c]), at_end = fr_vec2_equal (edge.b, rule->corners[c]);
      starts |= at_start;
      ends |= at_end;
      near |= !at_start && !at_end && fr_edge_distance (edge, rule->corners[c]) < NEAR_CORNER * length;
    }
  const FrEdge first = near || (starts && ends) ? fr_edge_part (edge, -1, 0) : edge;
  if (depth < 30 && !fr_vec2_equal (first.b, edge.a) && !fr_vec2_equal (first.b, edge.b))
    {
      FrEdge second = fr_edge_part (edge, 0, 1);
      second.a = first.b;
      place_points (rule, first, depth + 1);
      place_points (rule, second, depth + 1);
    }
  else
    add_points (rule, ends ? fr_edge_reverse (edge) : edge, starts || ends, ends ? -1 : 1);
}

/* What the earlier functions leave of a corner's is much like a polynomial of the next degree, so it needs points. */
static void
consider_basis (Rule *rule, const FrBasis *basis)
{
  for (int c = 0; c < basis->n_corners; c++)
    rule->corners[rule->n_corners++] = basis->corners[c].point;
  const int extra = basis->size - 1 - 2 * rule->order;
  if (basis->n_corners > 0)
    rule->n_points = MAX (rule->n_points, rule->order + 2 + CLAMP (extra / 2, 2, 12));
}

static void
place_samples (FrSpace *self, FrArena *arena, int order)
{
  GArray *samples = fr_array_new (FrSample);
  self->spans = fr_arena_new0 (arena, FrSpan, self->cut.n_segments);
  for (int piece = 0; piece < self->pieces.n_pieces; piece++)
    FR_SPACE_FOREACH_SEGMENT (self, piece, s)
      {
        const FrSegment *segment = &self->cut.segments[*s];
        if (segment->twin >= 0 && segment->twin < *s)
          continue;
        Rule rule = { .order = order, .n_points = order + 2, .samples = samples };
        const int first = (int) samples->len;
        consider_basis (&rule, &self->tables[piece].basis);
        if (segment->twin >= 0)
          consider_basis (&rule, &self->tables[fr_space_get_piece (self, segment->twin)].basis);
        place_points (&rule, segment->edge, 0);
        self->spans[*s] = (FrSpan){ first, (int) samples->len - first, 0, 1 };
        if (segment->twin >= 0)
          self->spans[segment->twin] = (FrSpan){ first, (int) samples->len - first, 0, -1 };
      }
  self->samples = fr_arena_take_array (arena, samples, &self->n_samples);
}

static void
tabulate (FrSpace *self, FrArena *arena, int piece)
{
  FrTable *table = &self->tables[piece];
  FR_SPACE_FOREACH_SEGMENT (self, piece, s)
    {
      self->spans[*s].row = table->n;
      table->n += self->spans[*s].count;
    }
  const int n = table->n, size = table->basis.size;
  table->stride = 3 * n + size;
  table->columns = fr_arena_new0 (arena, double, table->stride *size);

  double values[FR_BASIS_MAX_SIZE];
  FrVec2 gradients[FR_BASIS_MAX_SIZE];
  FR_SPACE_FOREACH_SEGMENT (self, piece, s)
    for (int i = 0; i < self->spans[*s].count; i++)
      {
        const FrSpan *span = &self->spans[*s];
        const FrSample *sample = &self->samples[span->first + i];
        const FrVec2 normal = fr_vec2_scale (span->sign * sample->root, sample->normal);
        fr_basis_evaluate (&table->basis, sample->anchor, sample->offset, values, gradients);
        double *entry = table->columns + span->row + i;
        for (int j = 0; j < size; j++, entry += table->stride)
          {
            entry[0] = fr_vec2_dot (normal, gradients[j]);
            entry[n] = fr_vec2_cross (normal, gradients[j]);
            entry[n + n] = sample->root * values[j];
          }
      }
  for (int j = 0; j < size; j++)
    FR_COLUMN (table->columns, table->stride, j)[3 * n + j] = 1;
}

/* Gram–Schmidt in the product ∮ ∇u · ∇v, polynomials first; and every function but the constant gets a mean of 0.
 * Without this, the stiffness of a thin piece is not even positive. */
static void
orthonormalise (FrTable *table)
{
  const int n = table->n, stride = table->stride, gradient = 2 * n;
  const double *constant = table->columns;
  const double perimeter = fr_dot (n, constant + gradient, constant + gradient);
  table->size = 1;
  for (int j = 1; j < table->basis.size; j++)
    {
      double *column = FR_COLUMN (table->columns, stride, table->size);
      if (table->size < j)
        fr_copy (stride, FR_COLUMN (table->columns, stride, j), column);
      fr_axpy (stride - gradient, -fr_dot (n, column + gradient, constant + gradient) / perimeter, constant + gradient,
               column + gradient);
      const double before = fr_dot (gradient, column, column);
      for (int i = 1; i < table->size; i++)
        {
          const double *earlier = FR_COLUMN (table->columns, stride, i);
          fr_axpy (stride, -fr_dot (gradient, column, earlier), earlier, column);
        }
      const double after = fr_dot (gradient, column, column);
      if (after > DEPENDENT * DEPENDENT * before)
        {
          fr_scale (stride, 1 / sqrt (after), column);
          table->size++;
        }
    }
}

static void
find_stiffness (FrSpace *self, FrArena *arena, int piece)
{
  FrTable *table = &self->tables[piece];
  const int n = table->n, size = table->size, stride = table->stride;
  const double *flux = table->columns, *value = table->columns + n + n;
  g_autofree double *S = fr_vector_new (3 * size * size);
  double *B = FR_COLUMN (S, size, size), *spoilt = FR_COLUMN (B, size, size);
  fr_dense_add_product (size, size, n, 1, value, stride, flux, stride, S, size);
  for (int j = 0; j < size; j++)
    for (int i = 0; i <= j; i++)
      S[i + j * size] = S[j + i * size] = i == 0 ? 0 : (S[i + j * size] + S[j + i * size]) / 2;
  fr_dense_add_product (size, size, n, 1, flux, stride, flux, stride, B, size);
  FR_SPACE_FOREACH_SEGMENT (self, piece, s)
    if (self->cut.segments[*s].twin < 0 && fr_space_get_terminal (self, *s) < 0)
      fr_dense_add_product (size, size, self->spans[*s].count, -1, flux + self->spans[*s].row, stride,
                            flux + self->spans[*s].row, stride, B, size);

  int kept = size - 1;
  fr_copy (size * size, S, spoilt);
  table->trace = fr_dense_largest_eigenvalue (&kept, B + size + 1, spoilt + size + 1, size);
  if (!(table->trace > 0))
    table->trace = 1 / table->basis.radius;
  table->size = kept + 1;
  table->stiffness = fr_arena_new0 (arena, double, table->size * table->size);
  for (int j = 0; j < table->size; j++)
    fr_copy (table->size, FR_COLUMN (S, size, j), FR_COLUMN (table->stiffness, table->size, j));
}

static FrBox
corner_bounds (int i, gconstpointer corners)
{
  return fr_box_at (((const FrCorner *) corners)[i].point);
}

bool
fr_space_build (FrSpace *self, FrArena *arena, int order, GCancellable *cancellable)
{
  self->pieces = fr_merge (arena, self->tree, &self->boundary, &self->cut);
  self->tables = fr_arena_new0 (arena, FrTable, self->pieces.n_pieces);
  g_autoptr (FrBoxTree) corners = fr_box_tree_new (self->boundary.n_corners, corner_bounds, self->boundary.corners);
  g_autoptr (GArray) near = fr_array_new (int);
  for (int piece = 0; piece < self->pieces.n_pieces; piece++)
    {
      const FrBox bounds = self->pieces.pieces[piece].bounds;
      fr_box_tree_query (corners, fr_box_grow (bounds, fr_vec2_length (fr_box_extent (bounds))), near);
      self->tables[piece].basis =
          fr_basis_choose (arena, &self->boundary, &self->cut, &self->pieces, piece, near, order);
    }
  place_samples (self, arena, order);

  self->n_rows = self->n_unknowns = 0;
  for (int piece = 0; piece < self->pieces.n_pieces; piece++)
    {
      if (g_cancellable_is_cancelled (cancellable))
        return false;
      FrTable *table = &self->tables[piece];
      tabulate (self, arena, piece);
      orthonormalise (table);
      find_stiffness (self, arena, piece);
      table->first_row = self->n_rows;
      self->n_rows += table->stride;
      self->n_unknowns += table->size;
    }
  return true;
}
