#include "field/fr-basis.h"

/* Corner functions in a piece this thin would spoil its stiffness: the error of quadrature grows with the aspect. */
#define THIN 1e-3
/* The corner's own series converges well this far out, in clearances. Used farther, it gave 8% errors in force. */
#define WEDGE_REACH 0.7
/* And it is the series for straight edges: they may turn this much within the piece. */
#define WEDGE_TURN 1e-3

typedef struct
{
  const FrCut *cut;
  const int *outline;
  int count;
} Loop;

static FrEdge
loop_edge (const Loop *loop, int k)
{
  return loop->cut->segments[loop->outline[k % loop->count]].edge;
}

/* θ of a @direction, on the branch that is cut along the middle of the conductor. */
static double
principal_angle (const FrCorner *corner, FrVec2 direction)
{
  const FrVec2 bisector = fr_complex_mul (corner->start, fr_vec2_polar (1, corner->sense * corner->beta / 2));
  return corner->beta / 2 + corner->sense * fr_vec2_angle (bisector, direction);
}

/* Follows θ round the loop from its vertex nearest to the corner, since a fixed branch cut would come out through a
 * thin beam into the piece again. False if no single branch covers the piece. */
static bool
choose_branch (const FrCorner *corner, const Loop *loop, FrCornerTerms *terms)
{
  int start = 0;
  for (int k = 0; k < loop->count; k++)
    {
      const double distance = fr_vec2_distance (loop_edge (loop, k).a, corner->point);
      start = distance < fr_vec2_distance (loop_edge (loop, start).a, corner->point) ? k : start;
      terms->radius = MAX (terms->radius, distance);
    }
  const FrEdge first = loop_edge (loop, start);
  terms->touching = fr_vec2_equal (first.a, corner->point);
  const double origin =
      principal_angle (corner, terms->touching ? fr_edge_derivative (first, -1) : fr_vec2_sub (first.a, corner->point));
  double theta = origin, low = origin, high = origin;
  for (int k = start; k < start + loop->count; k++)
    {
      const FrEdge edge = loop_edge (loop, k);
      const bool radial = fr_vec2_equal (edge.a, corner->point) || fr_vec2_equal (edge.b, corner->point);
      theta += corner->sense * (radial ? fr_edge_turn (edge) / 2 : fr_edge_sweep (edge, corner->point));
      low = MIN (low, theta);
      high = MAX (high, theta);
    }
  terms->middle = (low + high) / 2;
  terms->axis = fr_complex_mul (corner->start, fr_vec2_polar (1, corner->sense * terms->middle));
  const double slack = 1e-3;
  if (terms->touching) /* and not from the far side of a point at which two shapes meet */
    return high - low < 2 * G_PI && MIN (origin, theta) > -slack && MAX (origin, theta) < corner->beta + slack;
  return high - low < 2 * G_PI && fabs (theta - origin) < slack;
}

/* Every exponent below the order that the polynomials do not have already. Three terms, as in Brandstetter (2015),
 * leave 2e-3 in the traction; these leave 5e-5. */
static void
choose_exponents (FrCornerTerms *terms, int order)
{
  for (int k = 0; k < FR_BASIS_MAX_TERMS; k++)
    {
      const double lambda = terms->first + k * terms->step;
      if (k == 0 || (lambda < order && fabs (lambda - round (lambda)) > 0.015))
        {
          terms->used |= 1U << k;
          terms->count = k + 1;
        }
    }
}

static double
loop_distance (const Loop *loop, FrVec2 p)
{
  double least = INFINITY;
  for (int k = 0; k < loop->count; k++)
    least = fmin (least, fr_edge_distance (loop_edge (loop, k), p));
  return least;
}

/* The nearest few corners within @diameter, nearest first. */
static int
find_nearest_corners (const FrBoundary *boundary, const Loop *loop, const GArray *near, double diameter,
                      int chosen[FR_BASIS_MAX_CORNERS + 1])
{
  double distances[FR_BASIS_MAX_CORNERS + 1];
  int count = 0;
  for (guint i = 0; i < near->len; i++)
    {
      const int c = g_array_index (near, int, i);
      const double distance = loop_distance (loop, boundary->corners[c].point);
      if (distance >= diameter)
        continue;
      int at = count;
      for (; at > 0 && distances[at - 1] > distance; at--)
        {
          distances[at] = distances[at - 1];
          chosen[at] = chosen[at - 1];
        }
      distances[at] = distance;
      chosen[at] = c;
      count = MIN (count + 1, FR_BASIS_MAX_CORNERS);
    }
  return count;
}

FrBasis
fr_basis_choose (FrArena *arena, const FrBoundary *boundary, const FrCut *cut, const FrPieces *pieces, int piece,
                 const GArray *near, int order)
{
  const FrPiece *p = &pieces->pieces[piece];
  const Loop loop = { cut, pieces->outline + p->first, p->count };
  const double diameter = fr_vec2_length (fr_box_extent (p->bounds));
  FrBasis self = { .centre = fr_box_centre (p->bounds), .radius = diameter / 2, .degree = order };
  FrCornerTerms all[FR_BASIS_MAX_CORNERS] = { 0 };
  int chosen[FR_BASIS_MAX_CORNERS + 1];
  const int n_chosen = p->n_loops == 1 ? find_nearest_corners (boundary, &loop, near, diameter, chosen) : 0;

  for (int i = 0; i < n_chosen && self.degree > 0; i++)
    {
      const FrCorner *corner = &boundary->corners[chosen[i]];
      FrCornerTerms terms = { .point = corner->point,
                              .sense = corner->sense,
                              .first = corner->first,
                              .step = corner->step,
                              .corner = chosen[i] };
      if (!choose_branch (corner, &loop, &terms) || (!terms.touching && p->area < THIN * diameter * diameter))
        continue;
      if (chosen[i] == p->corner && terms.radius < WEDGE_REACH * corner->clearance
          && terms.radius * corner->curvature < WEDGE_TURN)
        {
          self.degree = self.n_corners = 0;
          terms.count = MIN (2 * order, FR_BASIS_MAX_TERMS);
          terms.used = (1U << terms.count) - 1;
        }
      else
        choose_exponents (&terms, order);
      all[self.n_corners++] = terms;
    }

  self.corners = fr_arena_copy (arena, all, (size_t) self.n_corners, sizeof (FrCornerTerms));
  self.size = 1 + 2 * self.degree;
  for (int i = 0; i < self.n_corners; i++)
    self.size += __builtin_popcount (all[i].used);
  return self;
}

/* With W = (r/radius)^λ e^{iλθ}, the function is Im W, and its gradient is λ/r (Im W e_r + sense Re W e_θ). */
static int
evaluate_corner (const FrCornerTerms *terms, FrVec2 d, double *values, FrVec2 *gradients)
{
  const double r2 = fr_vec2_dot (d, d);
  FrVec2 W = { 0, 0 }, step = { 0, 0 }, radial = { 0, 0 };
  if (r2 > 0)
    {
      const double theta = terms->middle + terms->sense * fr_vec2_angle (terms->axis, d);
      const double log_r = log (r2 / (terms->radius * terms->radius)) / 2;
      W = fr_vec2_polar (exp (terms->first * log_r), terms->first * theta);
      step = terms->step == terms->first ? W : fr_complex_mul (W, W);
      radial = fr_vec2_scale (1 / r2, d);
    }
  int f = 0;
  for (int k = 0; k < terms->count; k++, W = fr_complex_mul (W, step))
    if (terms->used & 1U << k)
      {
        const double lambda = terms->first + k * terms->step;
        values[f] = W.y;
        gradients[f++] = fr_complex_mul (fr_vec2 (lambda * W.y, lambda * terms->sense * W.x), radial);
      }
  return f;
}

void
fr_basis_evaluate (const FrBasis *self, FrVec2 anchor, FrVec2 offset, double *values, FrVec2 *gradients)
{
  const double scale = 1 / self->radius;
  const FrVec2 w = fr_vec2_scale (scale, fr_vec2_add (fr_vec2_sub (anchor, self->centre), offset));
  FrVec2 power = { 1, 0 };
  int f = 0;
  values[f] = 1;
  gradients[f++] = fr_vec2 (0, 0);
  for (int k = 1; k <= self->degree; k++)
    {
      const FrVec2 slope = fr_vec2_scale (k * scale, power);
      power = fr_complex_mul (power, w);
      values[f] = power.x;
      gradients[f++] = fr_vec2 (slope.x, -slope.y);
      values[f] = power.y;
      gradients[f++] = fr_vec2 (slope.y, slope.x);
    }
  for (const FrCornerTerms *terms = self->corners; terms < self->corners + self->n_corners; terms++)
    f += evaluate_corner (terms, fr_vec2_add (fr_vec2_sub (anchor, terms->point), offset), values + f, gradients + f);
}
