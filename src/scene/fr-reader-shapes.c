/* Shapes: their outlines, holes, materials and supports, and whether they can exist together. */
#include "geometry/fr-overlay.h"
#include "scene/fr-reader.h"

#include <glib/gi18n.h>

/* In sizes of the box. Beyond these, rounding would blur what the box holds. */
#define FARTHEST 1e5
#define SMALLEST 1e-8

static void
fail_at (FrReader *self, const FrNode *node, FrVec2 where, const char *cause)
{
  if (self->error != NULL)
    return;
  const double unit = self->model->length_unit;
  const FrVec2 shown = fr_vec2 (fabs (where.x) > self->model->tolerance ? where.x / unit : 0,
                                fabs (where.y) > self->model->tolerance ? where.y / unit : 0);
  fr_reader_fail (self, node, _ ("%s, at x = %.6g, y = %.6g"), cause, shown.x, shown.y);
  fr_error_set_place (&self->error, where);
}

static void
read_polygon (FrReader *self, const FrNode *polygon, GArray *chain)
{
  const int count = fr_node_count (polygon);
  for (int i = 0; i < count; i++)
    {
      const FrNode vertex = fr_node_item (polygon, i), third = fr_node_item (&vertex, 2);
      const FrVec2 a = fr_read_point (self, &vertex, 0);
      double bulge = fr_read_value (self, &third, FR_KIND_PLAIN, NULL).number;
      if (fabs (bulge) > 1e4)
        bulge = fr_reader_fail (self, &third, _ ("a bulge must lie between −10000 and 10000"));
      fr_array_add (chain, FrEdge, a, a, bulge);
    }
  for (int i = 0; i < count; i++)
    g_array_index (chain, FrEdge, i).b = g_array_index (chain, FrEdge, (i + 1) % count).a;
}

/* Fills @chain with the edges of the one outline that @owner must have. */
static FrOutlineKind
read_outline (FrReader *self, const FrNode *owner, GArray *chain)
{
  const FrNode rectangle = fr_node_child (owner, "rectangle"), circle = fr_node_child (owner, "circle");
  const FrNode polygon = fr_node_child (owner, "polygon");
  g_array_set_size (chain, 0);
  if ((rectangle.json != NULL) + (circle.json != NULL) + (polygon.json != NULL) != 1)
    fr_reader_fail (self, owner, _ ("it needs exactly one of rectangle, circle and polygon"));
  if (rectangle.json != NULL)
    {
      const FrBox box = fr_read_box (self, &rectangle);
      for (int i = 0; i < 4; i++)
        fr_array_add (chain, FrEdge, fr_box_corner (box, i), fr_box_corner (box, i + 1), 0);
      return FR_OUTLINE_RECTANGLE;
    }
  if (circle.json != NULL)
    {
      const FrVec2 centre = fr_read_point (self, &circle, 0), radius = { fr_read_item (self, &circle, 2, 0), 0 };
      if (radius.x <= 0)
        fr_reader_fail (self, &circle, _ ("its radius must be more than 0"));
      fr_array_add (chain, FrEdge, fr_vec2_add (centre, radius), fr_vec2_sub (centre, radius), 1);
      fr_array_add (chain, FrEdge, fr_vec2_sub (centre, radius), fr_vec2_add (centre, radius), 1);
      return FR_OUTLINE_CIRCLE;
    }
  read_polygon (self, &polygon, chain);
  return FR_OUTLINE_POLYGON;
}

/* Checks one outline by itself, and returns it as a region without holes. */
static FrRegion
check_outline (FrReader *self, const FrNode *owner, const GArray *chain)
{
  const FrModel *model = self->model;
  const double size = fr_box_size (model->box);
  GArray *edges = fr_array_new (FrRegionEdge);
  fr_region_add_ring (edges, fr_array_data (chain, FrEdge), (int) chain->len, 0, false, 4 * model->tolerance);
  const FrRegion region = fr_region_take (model->arena, edges);
  const FrBox bounds = fr_region_bounds (region);
  const FrVec2 extent = fr_box_extent (bounds);
  FrVec2 where;
  if (self->error != NULL)
    return region;
  if (!(fr_box_size (fr_box_union (bounds, model->box)) < FARTHEST * size) || isnan (extent.x + extent.y))
    fr_reader_fail (self, owner, _ ("it reaches more than %g sizes of the box away from it"), FARTHEST);
  else if (region.n_edges < 2 || MIN (extent.x, extent.y) < SMALLEST * size)
    fail_at (self, owner, g_array_index (chain, FrEdge, 0).a, _ ("it has no area, or too little for this box"));
  else if (fr_region_find_crossing (region, false, model->tolerance, &where))
    fail_at (self, owner, where, _ ("its outline touches or crosses itself"));
  else if (fr_region_area (region) < SMALLEST * size * fr_box_size (bounds) / 4)
    fail_at (self, owner, region.edges[0].edge.a, _ ("it has no area, or too little for this box"));
  return region;
}

static FrOverlay
lay_over (FrReader *self, const FrNode *list, const FrRegion *regions, int count)
{
  const FrOverlay overlay = fr_overlay_compute (self->model->arena, regions, count, self->model->tolerance);
  if (overlay.abandoned)
    fr_node_fail (list, &self->error, FR_INPUT_ERROR_LIMIT, _ ("their outlines cross one another too many times"));
  return overlay;
}

/* With the holes laid over the outer outline, which is @rings[0], only it may lie beyond or below any of them. */
static void
check_holes (FrReader *self, const FrNode *holes, const GArray *rings)
{
  const FrOverlay overlay = lay_over (self, holes, fr_array_data (rings, FrRegion), (int) rings->len);
  for (const FrOverlap *overlap = overlay.overlaps; overlap < overlay.overlaps + overlay.n_overlaps; overlap++)
    if (overlap->a > 0 && overlap->b > 0)
      fail_at (self, holes, overlap->where, _ ("two holes overlap"));
  for (const FrBorder *border = overlay.borders; border < overlay.borders + overlay.n_borders; border++)
    if (border->region > 0 && border->beyond != 0)
      {
        const FrNode hole = fr_node_item (holes, border->region - 1);
        fail_at (self, &hole, fr_edge_point (border->edge, 0), _ ("a hole must have the shape all round it"));
      }
}

static void
read_region (FrReader *self, const FrNode *node, FrShape *shape)
{
  const FrModel *model = self->model;
  const FrNode holes = fr_node_child (node, "holes");
  g_autoptr (GArray) chain = fr_array_new (FrEdge);
  g_autoptr (GArray) rings = fr_array_new (FrRegion);
  GArray *edges = fr_array_new (FrRegionEdge);
  for (int h = -1, label = 0; h < fr_node_count (&holes); h++, label += (int) chain->len)
    {
      const FrNode owner = h < 0 ? *node : fr_node_item (&holes, h);
      const FrOutlineKind kind = read_outline (self, &owner, chain);
      const FrRegion ring = check_outline (self, &owner, chain);
      g_array_append_val (rings, ring);
      fr_region_add_ring (edges, fr_array_data (chain, FrEdge), (int) chain->len, label, h >= 0, 4 * model->tolerance);
      if (h < 0)
        {
          shape->kind = kind;
          shape->drawn = fr_arena_copy (model->arena, chain->data, chain->len, sizeof (FrEdge));
          shape->n_drawn = (int) chain->len;
        }
    }
  shape->region = fr_region_take (model->arena, edges);
  FrVec2 where;
  if (self->error == NULL && rings->len > 1)
    check_holes (self, &holes, rings);
  if (self->error == NULL && rings->len > 1 && shape->elastic
      && fr_region_find_crossing (shape->region, true, model->tolerance, &where))
    fail_at (self, &holes, where, _ ("a hole in a body may not touch its outline or another hole"));
}

/* Appends the stretches and points of @support's edge that lie in @box. */
static void
clip_support (FrEdge edge, FrBox box, double tolerance, FrSupport support, GArray *supports)
{
  double cuts[4 * FR_EDGE_MAX_MEETINGS + 2] = { -1, 1 };
  size_t count = 2;
  for (int i = 0; i < 4; i++)
    {
      const FrEdge side = { fr_box_corner (box, i), fr_box_corner (box, i + 1), 0 };
      FrMeeting meetings[FR_EDGE_MAX_MEETINGS];
      const int n = fr_vec2_equal (side.a, side.b) ? 0 : fr_edge_meet (edge, side, tolerance, meetings);
      for (int k = 0; k < n; k++)
        cuts[count++] = meetings[k].u;
    }
  cuts[count++] = fr_edge_project (edge, box.min);
  qsort (cuts, count, sizeof (double), fr_compare_doubles);
  box = fr_box_grow (box, 2 * tolerance);
  for (size_t k = 0; k < count; k++)
    if (fr_box_holds (box, fr_edge_point (edge, cuts[k])))
      {
        support.u0 = cuts[k];
        while (k + 1 < count && fr_box_holds (box, fr_edge_point (edge, (cuts[k] + cuts[k + 1]) / 2)))
          k++;
        support.u1 = cuts[k];
        g_array_append_val (supports, support);
      }
}

static void
read_support (FrReader *self, const FrNode *node, const FrShape *shape, GArray *supports)
{
  const FrNode numbers = fr_node_child (node, "edges"), box = fr_node_child (node, "box");
  const FrRegion region = shape->region;
  const guint before = supports->len;
  FrSupport support = { 0, -1, 1, (FrFix) (fr_read_choice (node, "fix") + 1), node->index };
  if ((numbers.json != NULL) == (box.json != NULL))
    fr_reader_fail (self, node, _ ("it needs either edges or a box"));

  const bool circle = shape->kind == FR_OUTLINE_CIRCLE;
  g_autofree bool *listed = g_new0 (bool, (size_t) shape->n_drawn + 2);
  for (int i = 0; i < fr_node_count (&numbers); i++)
    {
      const int number = (int) fr_read_item (self, &numbers, i, 0), count = circle ? 1 : shape->n_drawn;
      if (number < count)
        listed[number] = listed[number + circle] = true;
      else
        fr_reader_fail (self, &numbers, _ ("there is no edge %d: the last is %d"), number, count - 1);
    }
  const FrBox bounds = box.json != NULL ? fr_read_box (self, &box) : FR_BOX_EMPTY;
  for (support.edge = 0; support.edge < region.n_edges; support.edge++)
    {
      const FrRegionEdge *edge = &region.edges[support.edge];
      if (box.json != NULL)
        clip_support (edge->edge, bounds, self->model->tolerance, support, supports);
      else if (edge->label < shape->n_drawn && listed[edge->label])
        g_array_append_val (supports, support);
    }
  if (supports->len == before)
    fr_reader_fail (self, node, _ ("it holds no part of the shape’s boundary"));
}

static FrMaterial
read_material (FrReader *self, const FrNode *node)
{
  FrMaterial material;
  material.young = fr_read_child (self, node, "young", 0);
  material.poisson = fr_read_child (self, node, "poisson", 0);
  material.density = fr_read_child (self, node, "density", 0);
  return material;
}

static void
read_body (FrReader *self, const FrNode *node, const FrNode *materials, FrShape *shape)
{
  const FrNode name = fr_node_child (node, "material"), supports = fr_node_child (node, "supports");
  const bool known = fr_read_reference (self, &name, materials) >= 0;
  if (!shape->elastic)
    return;
  if (fr_reader_require (self, &name, _ ("a body needs it")) && known)
    {
      const FrNode material = fr_node_child (materials, json_string_value (name.json));
      const FrNode young = fr_node_child (&material, "young"), poisson = fr_node_child (&material, "poisson");
      const FrNode density = fr_node_child (&material, "density");
      fr_reader_require (self, &young, _ ("a body needs it"));
      fr_reader_require (self, &poisson, _ ("a body needs it"));
      if (self->model->study.type == FR_STUDY_TRANSIENT)
        fr_reader_require (self, &density, _ ("a transient needs it"));
      shape->material = read_material (self, &material);
      if (shape->material.poisson > 0.499)
        g_ptr_array_add (
            self->model->warnings,
            g_strdup_printf (
                _ ("“%s” is so nearly incompressible that its stresses are unreliable, and it may be too stiff."),
                shape->name));
    }
  GArray *spans = fr_array_new (FrSupport);
  for (int i = 0; i < fr_node_count (&supports); i++)
    {
      const FrNode support = fr_node_item (&supports, i);
      read_support (self, &support, shape, spans);
    }
  shape->supports = fr_arena_take_array (self->model->arena, spans, &shape->n_supports);
}

static void
read_mesh (FrReader *self, const FrNode *node, FrShape *shape)
{
  static const int orders[] = { [FR_ACCURACY_DRAFT] = 3, [FR_ACCURACY_NORMAL] = 4, [FR_ACCURACY_FINE] = 6 };
  const FrNode mesh = fr_node_child (node, "mesh"), cells = fr_node_child (&mesh, "cells");
  shape->order = (int) fr_read_child (self, &mesh, "order", orders[self->model->accuracy]);
  shape->mesh.element = (FrMeshElement) (fr_read_choice (&mesh, "element") + 1);
  shape->mesh.size = fr_read_child (self, &mesh, "size", 0);
  shape->mesh.fineness = (int) self->model->accuracy;
  for (int axis = 0; axis < 2; axis++)
    shape->mesh.cells[axis] = (int) fr_read_item (self, &cells, axis, 0);
  if (cells.json != NULL && shape->mesh.size > 0)
    fr_reader_fail (self, &mesh, _ ("give either size or cells"));
  if ((double) shape->mesh.cells[0] * shape->mesh.cells[1] > FR_MESH_MAX_CELLS)
    fr_node_fail (&cells, &self->error, FR_INPUT_ERROR_LIMIT, _ ("that is more than %d solid elements"),
                  FR_MESH_MAX_CELLS);
}

static void
check_overlaps (FrReader *self, const FrNode *all)
{
  const FrModel *model = self->model;
  FrRegion *regions = fr_arena_new0 (model->arena, FrRegion, model->n_shapes);
  for (int i = 0; i < model->n_shapes; i++)
    regions[i] = model->shapes[i].region;
  const FrOverlay overlay = lay_over (self, all, regions, model->n_shapes);
  for (const FrOverlap *overlap = overlay.overlaps; overlap < overlay.overlaps + overlay.n_overlaps; overlap++)
    if (model->shapes[overlap->a].elastic || model->shapes[overlap->b].elastic)
      {
        const int body = model->shapes[overlap->a].elastic ? overlap->a : overlap->b;
        const FrNode node = fr_node_item (all, body);
        g_autofree char *cause = g_strdup_printf (_ ("a body may not overlap another shape: move it off “%s”"),
                                                  model->shapes[overlap->a + overlap->b - body].name);
        fail_at (self, &node, overlap->where, cause);
        return;
      }
}

void
fr_read_shapes (FrReader *self, const FrNode *root)
{
  FrModel *model = self->model;
  const FrNode all = fr_node_child (root, "shapes"), materials = fr_node_child (root, "materials");
  const FrNode terminals = fr_node_child (root, "terminals");
  for (void *at = json_object_iter (materials.json); at != NULL; at = json_object_iter_next (materials.json, at))
    {
      const FrNode material = fr_node_child (&materials, json_object_iter_key (at));
      read_material (self, &material);
    }

  g_autoptr (GHashTable) names = g_hash_table_new (g_str_hash, g_str_equal);
  model->n_shapes = fr_node_count (&all);
  model->shapes = fr_arena_new0 (model->arena, FrShape, model->n_shapes);
  for (int i = 0; i < model->n_shapes; i++)
    {
      FrShape *shape = &model->shapes[i];
      const FrNode node = fr_node_item (&all, i), terminal = fr_node_child (&node, "terminal");
      shape->name = fr_read_text (self, &node, "name");
      if (*shape->name == '\0' || !g_hash_table_add (names, (gpointer) shape->name))
        fr_reader_fail (self, &node, _ ("each shape needs a name of its own"));
      shape->elastic = json_is_true (json_object_get (node.json, "elastic"));
      model->n_bodies += shape->elastic;
      read_region (self, &node, shape);
      shape->sound = self->error == NULL;
      if (terminal.json == NULL)
        fr_node_fail (&node, &self->error, FR_INPUT_ERROR_NOT_BUILT,
                      _ ("without a terminal it is a dielectric, and those are not built yet"));
      shape->terminal = fr_read_reference (self, &terminal, &terminals);
      read_body (self, &node, &materials, shape);
      read_mesh (self, &node, shape);
    }
  if (self->error == NULL && model->n_bodies > 0)
    check_overlaps (self, &all);
}
