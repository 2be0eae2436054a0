/* The background grid: fixed base cells, each the root of a quadtree. Neighbours may differ by any number of levels. */
#pragma once

#include "base/fr-vec2.h"

/*      ┌───┬───┐
 *      │ 2 │ 3 │      The four children of a node are consecutive. They meet at fr_box_centre() of its box, so the two
 *      ├───┼───┤      cells on either side of a line have the same bits for it.
 *      │ 0 │ 1 │      Base cell (i, j) is node i + j count[0].
 *      └───┴───┘ */
typedef struct
{
  FrBox box;
  int level;
  int child; /* the first, or 0 for a leaf */
} FrCell;

typedef struct
{
  int count[2];
  double *lines[2]; /* count + 1 each, from wall to wall */
  GArray *nodes;    /* FrCell */
} FrQuadtree;

typedef bool (*FrSplitFunc) (const FrCell *cell, gconstpointer data);

/* @offset shifts the inner lines, by 0 to 1 cells. */
FrQuadtree *fr_quadtree_new (FrBox box, const int cells[2], FrVec2 offset);
void fr_quadtree_free (FrQuadtree *self);

static inline const FrCell *
fr_quadtree_get (const FrQuadtree *self, int node)
{
  return &g_array_index (self->nodes, FrCell, node);
}

/* The leaf that holds @p, or the nearest one. */
int fr_quadtree_locate (const FrQuadtree *self, FrVec2 p);
void fr_quadtree_split (FrQuadtree *self, int leaf);
/* Splits the cells that lie within half their size of @near, for as long as @wanted, down to @levels. */
void fr_quadtree_refine (FrQuadtree *self, FrBox near, int levels, FrSplitFunc wanted, gconstpointer data);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FrQuadtree, fr_quadtree_free)
