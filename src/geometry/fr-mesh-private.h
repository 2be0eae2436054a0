#pragma once

#include "geometry/fr-mesh.h"

/* Each fills a mesh whose arrays live in @arena. The first returns false with @error unset if the region does not have
 * four sides that map well. */
bool fr_mesh_map (FrArena *arena, FrRegion region, const FrMeshOptions *options, FrMesh *mesh, GError **error);
bool fr_mesh_triangulate (FrArena *arena, FrRegion region, const FrMeshOptions *options, FrMesh *mesh, GError **error);

bool fr_mesh_fail_too_large (GError **error);
/* Whether every corner of every cell has a positive angle below a half turn. */
bool fr_mesh_is_valid (const FrMesh *mesh);
/* Bends the sides of cells that lie on arcs of the region. */
void fr_mesh_curve_boundary (FrMesh *mesh, FrRegion region);
