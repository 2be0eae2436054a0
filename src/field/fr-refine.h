/* Refinement of the grid by the geometry alone. */
#pragma once

#include "field/fr-boundary.h"
#include "field/fr-quadtree.h"

/* Splits cells round corners and tight arcs, by at most @levels. Whatever @levels is, it leaves no cell with a whole
 * shape inside it. It never joins cells. */
void fr_refine_by_geometry (FrQuadtree *tree, const FrBoundary *boundary, int levels);
