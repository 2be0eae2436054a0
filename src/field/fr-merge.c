/* A corner 1e-6 of a cell from a node of the grid gives a condition number of 3e12. It takes both rules here to cure
 * that: either alone leaves errors of 2e-3 or more in the force. Beyond them, merging only costs accuracy, since the
 * weights on the faces already keep small pieces stable. */
#include "field/fr-merge.h"

#include "base/fr-sets.h"

#define CORNER_REACH 0.1 /* of the cell's size */
#define SLIVER 0.01      /* of the cell's area */
#define HAIR 1e-7        /* of it: so thin that rounding would spoil its stiffness */
#define BROAD_FACE 0.2   /* of the perimeter; the thin pieces of a narrow gap have none, and stay */

typedef struct
{
  const FrQuadtree *tree;
  const FrCut *cut;
  int *sets;      /* of parts */
  int *ring;      /* by part: a cycle through its set */
  int *corner;    /* by root */
  double *area;   /* by root */
  double *shared; /* by root: scratch for lengths of faces, and 0 between uses */
} Merger;

static int
neighbour_of (const Merger *self, const FrSegment *segment)
{
  return segment->twin < 0 ? -1 : fr_sets_find (self->sets, self->cut->segments[segment->twin].part);
}

static bool
may_join (const Merger *self, int a, int b)
{
  return b >= 0 && a != b && (self->corner[a] < 0 || self->corner[b] < 0);
}

static void
join (Merger *self, int a, int b)
{
  const int root = MIN (a, b), after = self->ring[a];
  self->ring[a] = self->ring[b];
  self->ring[b] = after;
  self->corner[root] = MAX (self->corner[a], self->corner[b]);
  self->area[root] = self->area[a] + self->area[b];
  fr_sets_join (self->sets, a, b);
}

/* Takes in the parts behind every face of @part that comes near the corner, and so on from those. */
static void
gather (Merger *self, int part, FrVec2 corner, double reach)
{
  const FrPart *p = &self->cut->parts[part];
  for (const FrSegment *s = self->cut->segments + p->first; s < self->cut->segments + p->first + p->count; s++)
    {
      const int own = fr_sets_find (self->sets, part), other = neighbour_of (self, s);
      if (may_join (self, own, other) && fr_edge_distance (s->edge, corner) < reach)
        {
          join (self, own, other);
          gather (self, self->cut->segments[s->twin].part, corner, reach);
        }
    }
}

static void
merge_round_corners (Merger *self, const FrBoundary *boundary)
{
  const FrCut *cut = self->cut;
  g_autofree int *corner_at = g_new0 (int, (size_t) boundary->n_edges + 1); /* by edge, from 1 */
  for (int c = 0; c < boundary->n_corners; c++)
    corner_at[boundary->corners[c].leaving] = c + 1;
  for (const FrSegment *s = cut->segments; s < cut->segments + cut->n_segments; s++)
    {
      const int c = s->boundary >= 0 ? corner_at[s->boundary] - 1 : -1;
      if (c >= 0 && fr_vec2_equal (s->edge.a, boundary->corners[c].point))
        self->corner[s->part] = c;
    }
  g_autofree int *held = g_memdup2 (self->corner, ((size_t) cut->n_parts + 1) * sizeof (int));
  for (int part = 0; part < cut->n_parts; part++)
    if (held[part] >= 0)
      gather (self, part, boundary->corners[held[part]].point,
              CORNER_REACH * fr_box_size (fr_quadtree_get (self->tree, cut->parts[part].cell)->box));
}

/* The neighbour that the set @root should join, if it is a sliver; else −1. */
static int
find_host (Merger *self, int root)
{
  const FrCut *cut = self->cut;
  const FrVec2 cell = fr_box_extent (fr_quadtree_get (self->tree, cut->parts[root].cell)->box);
  const double fraction = self->area[root] / (cell.x * cell.y);
  if (fraction >= SLIVER)
    return -1;
  g_autoptr (GArray) neighbours = fr_array_new (int);
  double perimeter = 0, open = 0;
  int part = root, host = -1;
  do
    {
      for (int k = 0; k < cut->parts[part].count; k++)
        {
          const FrSegment *s = &cut->segments[cut->parts[part].first + k];
          const int other = neighbour_of (self, s);
          const double length = fr_edge_length (s->edge);
          perimeter += other != root ? length : 0;
          if (!may_join (self, root, other) || (self->area[other] < self->area[root] && fraction >= HAIR))
            continue;
          g_array_append_val (neighbours, other);
          open += length;
          self->shared[other] += length;
          host = host < 0 || self->shared[other] > self->shared[host] ? other : host;
        }
      part = self->ring[part];
    }
  while (part != root);
  const bool broad = host >= 0 && (fraction < HAIR ? open : self->shared[host]) > BROAD_FACE * perimeter;
  for (guint i = 0; i < neighbours->len; i++)
    self->shared[g_array_index (neighbours, int, i)] = 0;
  return broad ? host : -1;
}

static void
merge_slivers (Merger *self)
{
  for (bool changed = true; changed;)
    {
      changed = false;
      for (int part = 0; part < self->cut->n_parts; part++)
        {
          const int host = self->sets[part] == part ? find_host (self, part) : -1;
          if (host >= 0)
            join (self, part, host);
          changed |= host >= 0;
        }
    }
}

static int
following (const FrCut *cut, int segment)
{
  const FrPart *part = &cut->parts[cut->segments[segment].part];
  return segment + 1 < part->first + part->count ? segment + 1 : part->first;
}

/* Appends the loops of the set @root to @outline. A walk that comes to an inner face goes on from its far side. */
static FrPiece
trace_piece (const Merger *self, int root, bool *done, int *outline, int first)
{
  const FrCut *cut = self->cut;
  FrPiece piece = { .first = first, .corner = self->corner[root], .area = self->area[root], .bounds = FR_BOX_EMPTY };
  int part = root;
  do
    {
      for (int start = cut->parts[part].first; start < cut->parts[part].first + cut->parts[part].count; start++)
        {
          if (done[start] || neighbour_of (self, &cut->segments[start]) == root)
            continue;
          piece.n_loops++;
          for (int s = start; !done[s];)
            {
              done[s] = true;
              outline[first + piece.count++] = s;
              piece.bounds = fr_box_include (piece.bounds, cut->segments[s].edge.a);
              s = following (cut, s);
              while (neighbour_of (self, &cut->segments[s]) == root)
                s = following (cut, cut->segments[s].twin);
            }
        }
      part = self->ring[part];
    }
  while (part != root);
  return piece;
}

FrPieces
fr_merge (FrArena *arena, const FrQuadtree *tree, const FrBoundary *boundary, const FrCut *cut)
{
  const int n = cut->n_parts;
  g_autofree int *sets = fr_sets_new (n), *ring = fr_sets_new (n);
  Merger self = { tree,
                  cut,
                  sets,
                  ring,
                  fr_arena_new0 (arena, int, n + 1),
                  fr_arena_new0 (arena, double, n),
                  fr_arena_new0 (arena, double, n) };
  for (int part = 0; part < n; part++)
    {
      self.corner[part] = -1;
      self.area[part] = cut->parts[part].area;
    }
  merge_round_corners (&self, boundary);
  merge_slivers (&self);

  FrPieces result = { .pieces = fr_arena_new0 (arena, FrPiece, n),
                      .piece_of = fr_arena_new0 (arena, int, n),
                      .outline = fr_arena_new0 (arena, int, cut->n_segments) };
  bool *done = fr_arena_new0 (arena, bool, cut->n_segments);
  for (int part = 0, used = 0; part < n; part++)
    {
      const int root = fr_sets_find (sets, part);
      result.piece_of[part] = root == part ? result.n_pieces : result.piece_of[root];
      if (root == part)
        {
          result.pieces[result.n_pieces] = trace_piece (&self, root, done, result.outline, used);
          used += result.pieces[result.n_pieces++].count;
        }
    }
  return result;
}
