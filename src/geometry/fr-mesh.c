#include "base/fr-error.h"
#include "geometry/fr-mesh-private.h"

#include <glib/gi18n.h>

bool
fr_mesh_fail_too_large (GError **error)
{
  return fr_fail_input (error, FR_INPUT_ERROR_LIMIT, _ ("its mesh would have more than %d solid elements"),
                        FR_MESH_MAX_CELLS);
}

static FrEdge
cell_side (const FrMesh *mesh, const FrMeshCell *cell, int side)
{
  return (FrEdge){ mesh->vertices[cell->vertex[side]], mesh->vertices[cell->vertex[(side + 1) % cell->corners]],
                   cell->bulge[side] };
}

bool
fr_mesh_is_valid (const FrMesh *mesh)
{
  for (const FrMeshCell *cell = mesh->cells; cell < mesh->cells + mesh->n_cells; cell++)
    for (int s = 0; s < cell->corners; s++)
      {
        const FrVec2 before = fr_edge_derivative (cell_side (mesh, cell, s), 1);
        const FrVec2 after = fr_edge_derivative (cell_side (mesh, cell, (s + 1) % cell->corners), -1);
        if (!(fr_vec2_cross (before, after) > 0))
          return false;
      }
  return true;
}

void
fr_mesh_curve_boundary (FrMesh *mesh, FrRegion region)
{
  g_autofree const FrMeshSide **leaving = g_new0 (const FrMeshSide *, (size_t) mesh->n_vertices);
  for (int i = 0; i < mesh->n_sides; i++)
    leaving[mesh->sides[i].from] = &mesh->sides[i];
  for (FrMeshCell *cell = mesh->cells; cell < mesh->cells + mesh->n_cells; cell++)
    for (int s = 0; s < cell->corners; s++)
      {
        const FrMeshSide *side = leaving[cell->vertex[s]];
        if (side != NULL && side->to == cell->vertex[(s + 1) % cell->corners])
          cell->bulge[s] = fr_edge_part (region.edges[side->edge].edge, side->u0, side->u1).bulge;
      }
}

static void
halve_quads (FrArena *arena, FrMesh *mesh)
{
  FrMeshCell *halves = fr_arena_new0 (arena, FrMeshCell, 2 * mesh->n_cells), *half = halves;
  for (const FrMeshCell *quad = mesh->cells; quad < mesh->cells + mesh->n_cells; quad++)
    {
      const int *v = quad->vertex;
      *half++ = (FrMeshCell){ 3, { v[0], v[1], v[2] }, { quad->bulge[0], quad->bulge[1] } };
      *half++ = (FrMeshCell){ 3, { v[2], v[3], v[0] }, { quad->bulge[2], quad->bulge[3] } };
    }
  mesh->cells = halves;
  mesh->n_cells *= 2;
}

bool
fr_mesh_generate (FrArena *arena, FrRegion region, const FrMeshOptions *options, FrMesh *mesh, GError **error)
{
  const bool needs_map = options->element == FR_MESH_QUADS || options->cells[0] > 0;
  if (needs_map || options->element == FR_MESH_AUTO)
    {
      GError *failure = NULL;
      if (fr_mesh_map (arena, region, options, mesh, &failure))
        {
          if (options->element == FR_MESH_TRIANGLES)
            halve_quads (arena, mesh);
          return true;
        }
      if (failure != NULL)
        {
          g_propagate_error (error, failure);
          return false;
        }
    }
  if (needs_map)
    return fr_fail_input (error, FR_INPUT_ERROR_INVALID,
                          _ ("mesh.cells and quadrilaterals need an outline with four corners and no holes"));
  return fr_mesh_triangulate (arena, region, options, mesh, error);
}
