#include "field/fr-boundary.h"

#include "geometry/fr-overlay.h"

#include <glib/gi18n.h>

/* Kinks of 11° that are left without corner functions cost 10% in a small net force, so the limit is 3.6°. */
#define SINGULAR_BELOW (G_PI / (G_PI + FR_SMOOTH_TURN))

#define CAUTIOUS_ATTEMPTS 5
#define ATTEMPTS 9

typedef struct
{
  const FrModel *model;
  const FrRegion *regions; /* the shapes, then the outside of the box */
  FrOverlay overlay;
} Layout;

static int
electrode_of (const Layout *layout, const FrBorder *border)
{
  const int walls = layout->model->n_shapes;
  return border->region < walls ? border->region : walls + layout->regions[walls].edges[border->source].label;
}

static bool
fail_touch (const FrModel *model, int a, int b, FrVec2 where, GError **error)
{
  g_autofree char *first = fr_model_describe_electrode (model, a), *second = fr_model_describe_electrode (model, b);
  fr_fail_solve (error, FR_SOLVE_ERROR_SHORT_CIRCUIT,
                 _ ("%s touches %s, which shorts the terminals “%s” and “%s”: part them, or give them one terminal"),
                 first, second, model->terminals[fr_model_get_electrode_terminal (model, a)].name,
                 model->terminals[fr_model_get_electrode_terminal (model, b)].name);
  fr_error_set_place (error, where);
  return false;
}

/* A shape that lies against a wall from outside is an electrode set into that wall. */
static bool
uncover_flush_shapes (Layout *layout, GError **error)
{
  const FrModel *model = layout->model;
  for (FrBorder *border = layout->overlay.borders; border < layout->overlay.borders + layout->overlay.n_borders;
       border++)
    {
      if (border->region < model->n_shapes || border->beyond >= 0 || border->under < 0)
        continue;
      const int wall = electrode_of (layout, border), terminal = fr_model_get_electrode_terminal (model, wall);
      if (terminal >= 0 && terminal != model->shapes[border->under].terminal)
        return fail_touch (model, border->under, wall, fr_edge_point (border->edge, 0), error);
      double distance;
      border->region = border->under;
      border->source =
          fr_region_nearest_edge (layout->regions[border->region], fr_edge_point (border->edge, 0), &distance);
    }
  return true;
}

/* Conductors touch where one lies beyond the other's border, or where their borders share a vertex. */
static bool
check_touching (const Layout *layout, GError **error)
{
  const FrModel *model = layout->model;
  const FrOverlay *overlay = &layout->overlay;
  g_autofree const FrBorder **seen = g_new0 (const FrBorder *, (size_t) overlay->n_vertices);
  for (const FrBorder *border = overlay->borders; border < overlay->borders + overlay->n_borders; border++)
    {
      const int electrode = electrode_of (layout, border),
                terminal = fr_model_get_electrode_terminal (model, electrode);
      if (terminal < 0)
        continue;
      if (border->beyond >= 0 && border->beyond < model->n_shapes && model->shapes[border->beyond].terminal != terminal)
        return fail_touch (model, border->beyond, electrode, fr_edge_point (border->edge, 0), error);
      for (int end = 0; end < 2; end++)
        {
          const FrBorder **slot = &seen[end == 0 ? border->from : border->to];
          const int other = *slot != NULL ? electrode_of (layout, *slot) : electrode;
          if (MIN (other, electrode) < model->n_shapes && fr_model_get_electrode_terminal (model, other) != terminal)
            return fail_touch (model, other, electrode, end == 0 ? border->edge.a : border->edge.b, error);
          *slot = electrode < other || *slot == NULL ? border : *slot;
        }
    }
  return true;
}

/* The direction in which @edge leaves its start, seen at a distance @reach: tangent edges differ by their curvature. */
static double
bearing (FrEdge edge, double reach)
{
  const FrVec2 tangent = fr_edge_derivative (edge, -1);
  return atan2 (tangent.y, tangent.x) + fr_edge_curvature (edge) * reach / 2;
}

/* The angle on the field's side where @before ends and @after starts, between 0 and 2π, seen at a distance @reach. */
static double
seen_angle (FrEdge before, FrEdge after, double reach)
{
  const double angle = bearing (fr_edge_reverse (before), reach) - bearing (after, reach);
  return angle - 2 * G_PI * floor (angle / (2 * G_PI));
}

static double
short_reach (FrEdge a, FrEdge b)
{
  return 1e-3 * MIN (fr_edge_length (a), fr_edge_length (b));
}

/* That angle at the vertex itself: 0 or 2π at a cusp. */
static double
field_angle (FrEdge before, FrEdge after)
{
  const double reach = short_reach (before, after);
  return seen_angle (before, after, reach) + (fr_edge_curvature (before) + fr_edge_curvature (after)) * reach / 2;
}

static bool
turns_more_sharply (FrEdge before, FrEdge after, FrEdge other)
{
  const double reach = MIN (short_reach (before, after), short_reach (before, other));
  return seen_angle (before, after, reach) < seen_angle (before, other, reach);
}

/* Puts the vertices of the walls exactly on them. */
static void
straighten_walls (Layout *layout)
{
  const FrOverlay *overlay = &layout->overlay;
  const FrRegion outside = layout->regions[layout->model->n_shapes];
  g_autofree guint8 *walls = g_new0 (guint8, (size_t) overlay->n_vertices); /* a bit for each that it lies on */
  for (const FrBorder *border = overlay->borders; border < overlay->borders + overlay->n_borders; border++)
    if (border->region == layout->model->n_shapes)
      {
        walls[border->from] |= (guint8) (1U << border->source);
        walls[border->to] |= (guint8) (1U << border->source);
      }
  for (FrBorder *border = overlay->borders; border < overlay->borders + overlay->n_borders; border++)
    for (int w = 0; w < outside.n_edges; w++)
      {
        const int axis = 1 - outside.edges[w].label % 2;
        const double line = fr_vec2_get (outside.edges[w].edge.a, axis);
        border->edge.a = walls[border->from] & 1U << w ? fr_vec2_with (border->edge.a, axis, line) : border->edge.a;
        border->edge.b = walls[border->to] & 1U << w ? fr_vec2_with (border->edge.b, axis, line) : border->edge.b;
      }
}

/* Where a body peels off a wall or an anchor, the arc that stands for it may first dip into that, by less than the
 * tolerance, and only then open a crack. Such an arc is flattened until the crack opens from its very tip. */
static void
open_cusp (FrEdge *before, FrEdge *after)
{
  const FrVec2 back = fr_vec2_scale (-1, fr_edge_derivative (*before, 1));
  const double angle = fr_vec2_angle (fr_edge_derivative (*after, -1), back);
  const double reach = MIN (fr_edge_length (*before), fr_edge_length (*after));
  const double opening = angle - (fr_edge_curvature (*before) + fr_edge_curvature (*after)) * reach / 2;
  if (angle < 0 && opening > 0 && angle > -1e-2)
    (fabs (before->bulge) > fabs (after->bulge) ? before : after)->bulge -= 0.75 * angle;
}

/* Walks the borders that face the field, backwards, so that the field is on the left. Where several meet, the sharpest
 * turn to the left goes on round the same sector of field. Returns them in order, or NULL if a loop does not close. */
static GPtrArray *
walk_loops (const FrOverlay *overlay, GArray *loop_ends)
{
  const FrBorder *borders = overlay->borders;
  g_autofree int *arriving = g_new0 (int, (size_t) overlay->n_vertices); /* lists of borders, numbered from 1 */
  g_autofree int *sibling = g_new0 (int, (size_t) overlay->n_borders + 1);
  g_autofree bool *used = g_new0 (bool, (size_t) overlay->n_borders + 1);
  for (int i = 0; i < overlay->n_borders; i++)
    if (borders[i].beyond < 0)
      {
        sibling[i] = arriving[borders[i].to];
        arriving[borders[i].to] = i + 1;
      }
  g_autoptr (GPtrArray) order = g_ptr_array_new ();
  for (int first = 0; first < overlay->n_borders; first++)
    {
      if (used[first] || borders[first].beyond >= 0)
        continue;
      int at = first;
      while (at >= 0 && !used[at])
        {
          used[at] = true;
          g_ptr_array_add (order, (gpointer) &borders[at]);
          const FrEdge before = fr_edge_reverse (borders[at].edge);
          int best = arriving[borders[at].from] - 1;
          for (int k = best >= 0 ? sibling[best] - 1 : -1; k >= 0; k = sibling[k] - 1)
            if (turns_more_sharply (before, fr_edge_reverse (borders[k].edge), fr_edge_reverse (borders[best].edge)))
              best = k;
          at = best;
        }
      if (at != first)
        return NULL;
      fr_array_add (loop_ends, int, (int) order->len);
    }
  return g_steal_pointer (&order);
}

/* Whether the drawing has no corner between two borders, which the field's loop passes in this order. */
static bool
drawn_smooth (const Layout *layout, const FrBorder *before, const FrBorder *after)
{
  const FrRegionEdge *edges = layout->regions[before->region].edges;
  return before->region == after->region
         && (before->source == after->source
             || (edges[after->source].next == before->source && edges[before->source].smooth));
}

/* Between conductors λ = kπ/β. Between a conductor and an insulating wall, λ = (k − ½) π/β. */
static FrCorner
describe_corner (const FrBoundaryEdge *edges, int arriving, double beta)
{
  const int leaving = edges[arriving].next;
  const bool mixed = edges[arriving].terminal < 0 || edges[leaving].terminal < 0;
  const bool forwards = edges[leaving].terminal >= 0;
  const FrEdge along = forwards ? edges[leaving].edge : fr_edge_reverse (edges[arriving].edge);
  return (FrCorner){
    .point = along.a,
    .leaving = leaving,
    .conductor = forwards ? leaving : arriving,
    .start = fr_vec2_unit (fr_edge_derivative (along, -1)),
    .sense = forwards ? 1 : -1,
    .beta = beta,
    .first = (mixed ? 0.5 : 1) * G_PI / beta,
    .step = G_PI / beta,
    .curvature = MAX (fabs (fr_edge_curvature (edges[arriving].edge)), fabs (fr_edge_curvature (edges[leaving].edge))),
  };
}

typedef struct
{
  const FrBoundaryEdge *edges;
  const int *run; /* by edge: the same for edges that continue one another smoothly */
  int own[2];
  FrVec2 point;
} Surroundings;

static FrBox
edge_bounds (int i, gconstpointer edges)
{
  return fr_edge_bounds (((const FrBoundaryEdge *) edges)[i].edge);
}

static double
distance_to_other_run (int i, gconstpointer data)
{
  const Surroundings *s = data;
  if (s->run[i] == s->own[0] || s->run[i] == s->own[1])
    return INFINITY;
  const double distance = fr_edge_distance (s->edges[i].edge, s->point);
  return distance > 0 ? distance : INFINITY;
}

static void
find_corners (FrArena *arena, const Layout *layout, const GPtrArray *order, FrBoundary *self)
{
  const FrBoundaryEdge *edges = self->edges;
  GArray *corners = fr_array_new (FrCorner);
  g_autoptr (GArray) arrivals = fr_array_new (int);
  g_autofree int *run = g_new0 (int, (size_t) self->n_edges + 1);
  for (int i = 0; i < self->n_edges; i++)
    {
      const int next = edges[i].next;
      const double beta = field_angle (edges[i].edge, edges[next].edge);
      const bool same = edges[i].terminal == edges[next].terminal;
      const bool drawn = drawn_smooth (layout, order->pdata[i], order->pdata[next]);
      const bool smooth = same && (drawn || fabs (beta - G_PI) <= FR_SMOOTH_TURN);
      if (next > i)
        run[next] = smooth ? run[i] : next;
      else
        {
          for (int k = i, last = run[i]; smooth && k >= next && run[k] == last; k--)
            run[k] = run[next];
          run[i + 1] = i + 1;
        }
      if (smooth || beta <= 0 || (same && edges[i].terminal < 0))
        continue;
      const FrCorner corner = describe_corner (edges, i, beta);
      if (!same && edges[i].terminal >= 0 && edges[next].terminal >= 0 && self->n_clashes < 4)
        self->clashes[self->n_clashes++] = corner.point;
      else if (corner.first < SINGULAR_BELOW)
        {
          g_array_append_val (corners, corner);
          g_array_append_val (arrivals, i);
        }
    }
  self->corners = fr_arena_take_array (arena, corners, &self->n_corners);

  g_autoptr (FrBoxTree) index = fr_box_tree_new (self->n_edges, edge_bounds, edges);
  for (int c = 0; c < self->n_corners; c++)
    {
      FrCorner *corner = &self->corners[c];
      const Surroundings s = {
        edges, run, { run[g_array_index (arrivals, int, c)], run[corner->leaving] }, corner->point
      };
      fr_box_tree_nearest (index, fr_box_at (s.point), distance_to_other_run, &s, &corner->clearance);
    }
}

static void
fill_edges (FrArena *arena, const Layout *layout, const GPtrArray *order, const GArray *loop_ends, FrBoundary *self)
{
  *self = (FrBoundary){ .n_edges = (int) order->len, .edges = fr_arena_new0 (arena, FrBoundaryEdge, order->len) };
  for (int i = 0, loop = 0, first = 0; i < self->n_edges; i++)
    {
      const FrBorder *border = order->pdata[i];
      const int electrode = electrode_of (layout, border);

      self->edges[i] = (FrBoundaryEdge){ fr_edge_reverse (border->edge), i + 1, electrode, border->source,
                                         fr_model_get_electrode_terminal (layout->model, electrode) };
      if (i + 1 == g_array_index (loop_ends, int, loop))
        {
          self->edges[i].next = first;
          first = i + 1;
          loop++;
        }
    }
  for (FrBoundaryEdge *edge = self->edges; edge < self->edges + self->n_edges; edge++)
    open_cusp (&edge->edge, &self->edges[edge->next].edge);
}

bool
fr_boundary_find (FrArena *arena, const FrModel *model, const FrRegion *outlines, int *attempt, FrBoundary *boundary,
                  GError **error)
{
  FrRegion *regions = fr_arena_new0 (arena, FrRegion, model->n_shapes + 1);
  for (int i = 0; i <= model->n_shapes; i++)
    regions[i] = i < model->n_shapes ? outlines[i] : model->outside;

  /* Features of about the tolerance's size can be judged one way here and the other way there. At a larger tolerance
   * they are clearly one. */
  for (; *attempt < ATTEMPTS; ++*attempt)
    {
      const double tolerance = model->tolerance * pow (3.3, *attempt);
      Layout layout = { model, regions, fr_overlay_compute (arena, regions, model->n_shapes + 1, tolerance) };
      if (layout.overlay.abandoned)
        return fr_fail_input (error, FR_INPUT_ERROR_LIMIT, "shapes: %s",
                              _ ("their outlines cross one another too many times"));
      if (layout.overlay.doubtful && *attempt < CAUTIOUS_ATTEMPTS)
        continue;
      straighten_walls (&layout);
      if (!uncover_flush_shapes (&layout, error) || !check_touching (&layout, error))
        return false;
      g_autoptr (GArray) loop_ends = fr_array_new (int);
      g_autoptr (GPtrArray) order = walk_loops (&layout.overlay, loop_ends);
      if (order != NULL)
        {
          fill_edges (arena, &layout, order, loop_ends, boundary);
          find_corners (arena, &layout, order, boundary);
          return true;
        }
    }
  return fr_fail_solve (error, FR_SOLVE_ERROR_NO_CONVERGENCE, _ ("the grid could not be cut by the shapes’ outlines"));
}
