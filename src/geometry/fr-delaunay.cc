#include "geometry/fr-delaunay.h"

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_mesh_face_base_2.h>
#include <CGAL/Delaunay_mesh_size_criteria_2.h>
#include <CGAL/Delaunay_mesher_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <vector>

namespace
{
struct Number
{
  int value = -1;
};

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Structure = CGAL::Triangulation_data_structure_2<CGAL::Triangulation_vertex_base_with_info_2<Number, Kernel>,
                                                       CGAL::Delaunay_mesh_face_base_2<Kernel>>;
using Triangulation = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Structure>;
using Criteria = CGAL::Delaunay_mesh_size_criteria_2<Triangulation>;

/* A face is inside if an odd number of constraints lie between it and infinity. */
void
mark_domain (Triangulation &triangulation)
{
  std::vector<Triangulation::Face_handle> pending{ triangulation.infinite_face () };
  std::set<Triangulation::Face_handle> seen{ pending[0] };
  pending[0]->set_in_domain (false);
  while (!pending.empty ())
    {
      const auto face = pending.back ();
      pending.pop_back ();
      for (int i = 0; i < 3; i++)
        if (seen.insert (face->neighbor (i)).second)
          {
            face->neighbor (i)->set_in_domain (face->is_in_domain () != face->is_constrained (i));
            pending.push_back (face->neighbor (i));
          }
    }
}

template <typename T>
T *
to_c_array (const std::vector<T> &values)
{
  T *copy = static_cast<T *> (std::calloc (values.size () + 1, sizeof (T)));
  if (copy == nullptr)
    std::abort ();
  std::copy (values.begin (), values.end (), copy);
  return copy;
}

FrDelaunayStatus
refine (int n_points, const double *given, const int *next, double size, int max_triangles, FrDelaunay *result)
{
  Triangulation triangulation;
  std::vector<Triangulation::Vertex_handle> vertices;
  std::vector<double> xy (given, given + 2 * n_points);
  for (int i = 0; i < n_points; i++)
    {
      const auto hint = i > 0 ? vertices.back ()->face () : Triangulation::Face_handle ();
      vertices.push_back (triangulation.insert (Kernel::Point_2 (given[2 * i], given[2 * i + 1]), hint));
      if (vertices.back ()->info ().value >= 0)
        return FR_DELAUNAY_FAILED;
      vertices.back ()->info ().value = i;
    }
  for (int i = 0; i < n_points; i++)
    triangulation.insert_constraint (vertices[static_cast<size_t> (i)], vertices[static_cast<size_t> (next[i])]);
  if (triangulation.dimension () < 2)
    return FR_DELAUNAY_FAILED;
  mark_domain (triangulation);

  const double least_sine_squared = 0.18;
  CGAL::Delaunay_mesher_2<Triangulation, Criteria> mesher (triangulation, Criteria (least_sine_squared, size));
  mesher.init (true);
  for (int steps = 0; mesher.step_by_step_refine_mesh (); steps++)
    if (steps > max_triangles)
      return FR_DELAUNAY_TOO_LARGE;

  std::vector<int> triangles;
  for (const auto face : triangulation.finite_face_handles ())
    for (int i = 0; i < 3 && face->is_in_domain (); i++)
      {
        const auto vertex = face->vertex (i);
        if (vertex->info ().value < 0)
          {
            vertex->info ().value = static_cast<int> (xy.size () / 2);
            xy.insert (xy.end (), { vertex->point ().x (), vertex->point ().y () });
          }
        triangles.push_back (vertex->info ().value);
      }
  const int n_triangles = static_cast<int> (triangles.size () / 3);
  if (n_triangles > max_triangles)
    return FR_DELAUNAY_TOO_LARGE;
  *result = { to_c_array (xy), to_c_array (triangles), static_cast<int> (xy.size () / 2), n_triangles };
  return FR_DELAUNAY_OK;
}
}

FrDelaunayStatus
fr_delaunay_refine (int n_points, const double *xy, const int *next, double size, int max_triangles, FrDelaunay *result)
{
  try
    {
      return refine (n_points, xy, next, size, max_triangles, result);
    }
  catch (...)
    {
      return FR_DELAUNAY_FAILED;
    }
}
