#include "scene/fr-reader.h"

#include <glib/gi18n.h>
#include <string.h>

#define MAX_VOLTAGE 1e12

static const char *const side_names[4] = { "bottom", "right", "top", "left" };

static void
read_units (FrReader *reader, const FrNode *root)
{
  FrModel *self = reader->model;
  const char *symbol = fr_read_text (reader, root, "length_unit");
  FrDimension dimension;
  fr_unit_lookup (*symbol != '\0' ? symbol : "um", &self->length_unit, &dimension);
  self->length_symbol = self->length_unit == 1e-6 ? "µm" : symbol;
}

static void
read_terminals (FrReader *reader, const FrNode *all)
{
  FrModel *self = reader->model;
  self->n_terminals = fr_node_count (all);
  FrTerminal *terminal = self->terminals = fr_arena_new0 (self->arena, FrTerminal, self->n_terminals);
  for (void *at = json_object_iter (all->json); at != NULL; at = json_object_iter_next (all->json, at), terminal++)
    {
      terminal->name = fr_arena_strdup (self->arena, json_object_iter_key (at));
      const FrNode node = fr_node_child (all, terminal->name), voltage = fr_node_child (&node, "voltage");
      bool uses_time = false;
      terminal->voltage = fr_read_value (reader, &voltage, FR_KIND_VOLTAGE, &uses_time).number;
      if (uses_time)
        terminal->waveform = fr_read_text (reader, &node, "voltage");
      if (fabs (terminal->voltage) > MAX_VOLTAGE)
        fr_reader_fail (reader, &voltage, _ ("its size must be at most %g V"), MAX_VOLTAGE);
    }
}

static void
read_box (FrReader *reader, const FrNode *domain)
{
  FrModel *self = reader->model;
  for (int axis = 0; axis < 2; axis++)
    {
      const FrNode range = fr_node_child (domain, axis == 0 ? "x" : "y");
      if (range.json == NULL)
        fr_node_fail (&range, &reader->error, FR_INPUT_ERROR_NOT_BUILT,
                      _ ("it is missing, and a box that fits itself to the drawing is not built yet"));
      const FrVec2 ends = fr_read_point (reader, &range, 0);
      double low = MIN (ends.x, ends.y), high = MAX (ends.x, ends.y);
      if (!(high - low > 1e-15 && high - low < 1e9 && high - low > 1e-5 * MAX (-low, high)))
        {
          fr_reader_fail (reader, &range,
                          _ ("the two sides must be from 1e-15 m to 1e9 m apart, and at most 1e5 times that from 0"));
          low = 0;
          high = 100 * self->length_unit;
        }
      self->box = (FrBox){ fr_vec2_with (self->box.min, axis, low), fr_vec2_with (self->box.max, axis, high) };
    }
  const FrVec2 extent = fr_box_extent (self->box);
  if (fr_box_size (self->box) > 1e6 * MIN (extent.x, extent.y))
    fr_reader_fail (reader, domain, _ ("the box is more than a million times as long as it is wide"));
  self->tolerance = 1e-10 * fr_box_size (self->box) + 1e-14 * fr_box_size (fr_box_include (self->box, fr_vec2 (0, 0)));
  self->outside = fr_region_outside (self->arena, self->box);
}

static void
read_domain (FrReader *reader, const FrNode *domain, const FrNode *terminals)
{
  FrModel *self = reader->model;
  for (int i = 0; i < 4; i++)
    {
      const FrNode side = fr_node_child (domain, side_names[i]), terminal = fr_node_child (&side, "terminal");
      if (side.json == NULL)
        fr_node_fail (&side, &reader->error, FR_INPUT_ERROR_NOT_BUILT,
                      _ ("a side that is left out is “open”, which is not built yet: make it \"insulating\" or "
                         "{\"terminal\": name}"));
      self->wall[i] = fr_read_reference (reader, &terminal, terminals);
    }
  read_box (reader, domain);
  self->permittivity = FR_EPS0 * fr_read_child (reader, domain, "permittivity", 1);
}

static void
check_probe (FrReader *reader, const FrNode *at, const FrProbe *probe)
{
  const FrModel *self = reader->model;
  if (probe->shape < 0)
    {
      if (!fr_box_holds (fr_box_grow (self->box, self->tolerance), probe->at))
        fr_reader_fail (reader, at, _ ("the point lies outside the box"));
    }
  else
    {
      /* A point on an arc is typed to a few digits only. */
      const FrShape *shape = &self->shapes[probe->shape];
      double distance;
      fr_region_nearest_edge (shape->region, probe->at, &distance);
      if (distance > 1e-4 * fr_box_size (fr_region_bounds (shape->region))
          && !fr_region_contains (shape->region, probe->at))
        fr_reader_fail (reader, at, _ ("the point is not part of “%s”"), shape->name);
    }
  fr_error_set_place (&reader->error, probe->at);
}

static void
read_probes (FrReader *reader, const FrNode *root)
{
  FrModel *self = reader->model;
  const FrNode all = fr_node_child (root, "probes"), shapes = fr_node_child (root, "shapes");
  self->n_probes = fr_node_count (&all);
  FrProbe *probe = self->probes = fr_arena_new0 (self->arena, FrProbe, self->n_probes);
  for (void *entry = json_object_iter (all.json); entry != NULL;
       entry = json_object_iter_next (all.json, entry), probe++)
    {
      probe->name = fr_arena_strdup (self->arena, json_object_iter_key (entry));
      const FrNode node = fr_node_child (&all, probe->name);
      const FrNode at = fr_node_child (&node, "at"), shape = fr_node_child (&node, "shape");
      probe->at = fr_read_point (reader, &at, 0);
      probe->shape = fr_read_reference (reader, &shape, &shapes);
      if (reader->error == NULL)
        check_probe (reader, &at, probe);
    }
}

static FrModel *
read_model (const FrScene *scene, int replaced, FrValue value, GError **error)
{
  FrModel *self = g_atomic_rc_box_new0 (FrModel);
  self->arena = fr_arena_new ();
  self->parameter_by_name = g_hash_table_new (g_str_hash, g_str_equal);
  self->warnings = g_ptr_array_new_with_free_func (g_free);
  FrReader reader = { self, NULL };
  const FrNode root = fr_node_root (fr_scene_get_root (scene));
  const FrNode terminals = fr_node_child (&root, "terminals"), domain = fr_node_child (&root, "domain");

  self->title = fr_read_text (&reader, &root, "title");
  self->notes = fr_read_text (&reader, &root, "notes");
  self->plane_stress = g_str_equal (fr_read_text (&reader, &root, "model"), "plane-stress");
  read_units (&reader, &root);
  fr_read_parameters (&reader, &root, replaced, value);
  self->depth = fr_read_child (&reader, &root, "depth", 1);
  read_terminals (&reader, &terminals);
  read_domain (&reader, &domain, &terminals);
  fr_read_settings (&reader, &root);
  fr_read_shapes (&reader, &root);
  read_probes (&reader, &root);
  if (reader.error != NULL)
    g_propagate_error (error, reader.error);
  return self;
}

FrModel *
fr_model_sketch (const FrScene *scene, GError **error)
{
  return read_model (scene, -1, (FrValue){ 0 }, error);
}

FrModel *
fr_model_new_at (const FrScene *scene, int parameter, FrValue value, GError **error)
{
  if (!fr_scene_check (scene, error))
    return NULL;
  GError *failure = NULL;
  g_autoptr (FrModel) self = read_model (scene, parameter, value, &failure);
  if (failure == NULL)
    return g_steal_pointer (&self);
  g_propagate_error (error, failure);
  return NULL;
}

FrModel *
fr_model_new (const FrScene *scene, GError **error)
{
  return fr_model_new_at (scene, -1, (FrValue){ 0 }, error);
}

FrModel *
fr_model_ref (FrModel *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
model_clear (gpointer data)
{
  FrModel *self = data;
  g_hash_table_unref (self->parameter_by_name);
  g_ptr_array_unref (self->warnings);
  fr_arena_free (self->arena);
}

void
fr_model_unref (FrModel *self)
{
  g_atomic_rc_box_release_full (self, model_clear);
}

int
fr_model_find_shape (const FrModel *self, const char *name)
{
  for (int i = 0; i < self->n_shapes; i++)
    if (g_strcmp0 (self->shapes[i].name, name) == 0)
      return i;
  return -1;
}

bool
fr_model_get_voltages (const FrModel *self, double time, double *voltages, GError **error)
{
  for (int i = 0; i < self->n_terminals; i++)
    {
      const FrTerminal *terminal = &self->terminals[i];
      FrValue value = { .number = terminal->voltage };
      const bool evaluated = terminal->waveform == NULL
                             || fr_evaluate_text (self, terminal->waveform, FR_KIND_VOLTAGE, &time, &value, error);
      if (!evaluated
          || (fabs (value.number) > MAX_VOLTAGE
              && !fr_fail_input (error, FR_INPUT_ERROR_INVALID, _ ("its size must be at most %g V"), MAX_VOLTAGE)))
        {
          g_prefix_error (error, _ ("terminals.%s.voltage, at t = %g s: "), terminal->name, time);
          return false;
        }
      voltages[i] = value.number;
    }
  return true;
}

bool
fr_model_evaluate (const FrModel *self, const json_t *json, FrKind kind, double *number, GError **error)
{
  FrValue value = { .number = json_number_value (json) };
  if (json_is_string (json) && !fr_evaluate_text (self, json_string_value (json), kind, NULL, &value, error))
    return false;
  *number = value.number;
  return true;
}

int
fr_model_get_electrode_terminal (const FrModel *self, int electrode)
{
  return electrode < self->n_shapes ? self->shapes[electrode].terminal : self->wall[electrode - self->n_shapes];
}

char *
fr_model_describe_electrode (const FrModel *self, int electrode)
{
  static const char *const walls[4] = { N_ ("the bottom wall"), N_ ("the right wall"), N_ ("the top wall"),
                                        N_ ("the left wall") };
  if (electrode >= self->n_shapes)
    return g_strdup (_ (walls[electrode - self->n_shapes]));
  return g_strdup_printf (_ ("“%s”"), self->shapes[electrode].name);
}
