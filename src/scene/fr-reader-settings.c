/* The solver and the study: what the scene says, and what the accuracy chooses where it is silent. */
#include "scene/fr-reader.h"

#include <glib/gi18n.h>

#define MOST_CHOSEN_CELLS 256 /* along one side */
#define MOST_MATRIX_TERMINALS 500
#define DEFAULT_LEVELS 26
#define DEFAULT_SWEEP_STEPS 20

static const struct
{
  int cells, order;
  double field, coupling, outline, step; /* tolerances */
} presets[] = {
  [FR_ACCURACY_DRAFT] = { 48, 3, 1e-4, 1e-4, 1e-3, 1.5e-4 },
  [FR_ACCURACY_NORMAL] = { 96, 4, 1e-6, 1e-5, 1e-4, 1e-5 },
  [FR_ACCURACY_FINE] = { 144, 6, 1e-9, 1e-7, 2e-6, 1e-6 },
};

static void
read_grid (FrReader *self, const FrNode *solver)
{
  const FrModel *model = self->model;
  FrFieldSettings *field = &self->model->field;
  const FrNode cells = fr_node_child (solver, "cells"), offset = fr_node_child (solver, "grid_offset");
  const FrVec2 extent = fr_box_extent (model->box);
  const double side = sqrt (extent.x * extent.y / presets[model->accuracy].cells);
  for (int axis = 0; axis < 2; axis++)
    {
      const double chosen = round (fr_vec2_get (extent, axis) / MIN (side, MIN (extent.x, extent.y)));
      field->cells[axis] = (int) fr_read_item (self, &cells, axis, CLAMP (chosen, 1, MOST_CHOSEN_CELLS));
      const double shift = fr_read_item (self, &offset, axis, 0);
      field->offset = fr_vec2_with (field->offset, axis, shift - floor (shift));
    }
  field->levels_given = json_object_get (solver->json, "levels") != NULL;
  field->levels = (int) fr_read_child (self, solver, "levels", DEFAULT_LEVELS);
  field->order = (int) fr_read_child (self, solver, "order", presets[model->accuracy].order);

  const double count = (double) field->cells[0] * field->cells[1];
  if (count > FR_MAX_CELLS)
    fr_node_fail (&cells, &self->error, FR_INPUT_ERROR_LIMIT, _ ("that is %.0f cells, and the limit is %.0f"), count,
                  FR_MAX_CELLS);
  if (count * (2 * field->order + 1) > FR_MAX_UNKNOWNS)
    fr_node_fail (&cells, &self->error, FR_INPUT_ERROR_LIMIT, _ ("%.0f cells need more than the limit of %d unknowns"),
                  count, FR_MAX_UNKNOWNS);
}

static void
read_solver (FrReader *self, const FrNode *solver)
{
  FrModel *model = self->model;
  model->accuracy = (FrAccuracy) fr_read_choice (solver, "accuracy");
  read_grid (self, solver);
  model->field.penalty = fr_read_child (self, solver, "penalty", 2);
  if (model->field.penalty > 1000)
    g_ptr_array_add (model->warnings,
                     g_strdup (_ ("A penalty above 1000 spoils the traction: the bodies’ motion may be far off.")));
  /* A low order would need millions of cells for the preset's tolerance. */
  model->field.tolerance = fmax (presets[model->accuracy].field, pow (10, -1 - 1.7 * model->field.order));
  model->field.eggshell = !g_str_equal (fr_read_text (self, solver, "force"), "traction");

  FrCouplingSettings *coupling = &model->coupling;
  const FrNode damping = fr_node_child (solver, "damping");
  const bool plain = g_str_equal (fr_read_text (self, solver, "coupling"), "staggered");
  coupling->relaxation = fr_read_child (self, solver, "relaxation", plain ? 1 : 0);
  coupling->tolerance = fr_read_child (self, solver, "tolerance", presets[model->accuracy].coupling);
  coupling->outline_tolerance = presets[model->accuracy].outline;
  coupling->step_tolerance = presets[model->accuracy].step;
  coupling->damping_ratio = fr_read_child (self, &damping, "ratio", 0);
  coupling->damping_mass = fr_read_child (self, &damping, "mass", 0);
  coupling->damping_stiffness = fr_read_child (self, &damping, "stiffness", 0);
  if (json_object_get (damping.json, "ratio") != NULL && fr_node_count (&damping) > 1)
    fr_reader_fail (self, &damping, _ ("give either a ratio, or mass and stiffness"));
}

static void
read_sweep (FrReader *self, const FrNode *root, const FrNode *node)
{
  FrStudySettings *study = &self->model->study;
  const FrNode parameters = fr_node_child (root, "parameters"), parameter = fr_node_child (node, "parameter");
  const FrNode listed = fr_node_child (node, "values");
  const FrNode from = fr_node_child (node, "from"), to = fr_node_child (node, "to");
  fr_reader_require (self, &parameter, _ ("a sweep needs it"));
  study->parameter = fr_read_reference (self, &parameter, &parameters);
  study->n_values = listed.json != NULL ? fr_node_count (&listed)
                                        : (int) fr_read_child (self, node, "steps", DEFAULT_SWEEP_STEPS) + 1;
  FrValue *values = fr_arena_new0 (self->model->arena, FrValue, study->n_values);
  study->values = values;
  if (listed.json != NULL)
    {
      if (from.json != NULL || to.json != NULL || json_object_get (node->json, "steps") != NULL)
        fr_reader_fail (self, node, _ ("give either values, or from, to and steps"));
      for (int i = 0; i < study->n_values; i++)
        {
          const FrNode item = fr_node_item (&listed, i);
          values[i] = fr_read_value (self, &item, FR_KIND_ANY, NULL);
        }
      return;
    }
  fr_reader_require (self, &from, _ ("a sweep without values needs it"));
  fr_reader_require (self, &to, _ ("a sweep without values needs it"));
  const FrValue first = fr_read_value (self, &from, FR_KIND_ANY, NULL);
  const FrValue last = fr_read_value (self, &to, FR_KIND_ANY, NULL);
  const int steps = study->n_values - 1;
  for (int i = 0; i <= steps; i++)
    {
      values[i] = i == 0 ? first : last;
      if (i > 0 && i < steps)
        values[i].number = (first.number * (steps - i) + last.number * i) / steps;
    }
}

static void
read_transient (FrReader *self, const FrNode *node)
{
  FrStudySettings *study = &self->model->study;
  const FrNode end = fr_node_child (node, "end"), step = fr_node_child (node, "step");
  fr_reader_require (self, &end, _ ("a transient needs it"));
  study->end = fr_read_number (self, &end, 1);
  study->step = fr_read_number (self, &step, 0);
  study->starts_static = g_str_equal (fr_read_text (self, node, "start"), "static");
  if (study->step > 0 && study->end / study->step > FR_MAX_TIME_STEPS)
    fr_node_fail (&step, &self->error, FR_INPUT_ERROR_LIMIT, _ ("that makes %.3g steps, and the limit is %.0f"),
                  study->end / study->step, FR_MAX_TIME_STEPS);
}

static bool
study_reads (FrStudyType type, const char *key)
{
  static const char *const keys[] = {
    [FR_STUDY_FIELD] = "type",
    [FR_STUDY_STATIC] = "type|steps",
    [FR_STUDY_SWEEP] = "type|parameter|values|from|to|steps",
    [FR_STUDY_TRANSIENT] = "type|end|step|scheme|start",
  };
  return fr_key_find_choice (keys[type], key) >= 0;
}

void
fr_read_settings (FrReader *self, const FrNode *root)
{
  const FrNode solver = fr_node_child (root, "solver"), node = fr_node_child (root, "study");
  FrStudySettings *study = &self->model->study;
  read_solver (self, &solver);
  study->type = (FrStudyType) fr_read_choice (&node, "type");
  study->load_steps = study->type == FR_STUDY_STATIC ? (int) fr_read_child (self, &node, "steps", 1) : 1;
  for (void *at = json_object_iter (node.json); at != NULL; at = json_object_iter_next (node.json, at))
    if (!study_reads (study->type, json_object_iter_key (at)))
      g_ptr_array_add (self->model->warnings, g_strdup_printf (_ ("study.%s has no effect on a study of this type."),
                                                               json_object_iter_key (at)));
  if (study->type == FR_STUDY_FIELD && self->model->n_terminals > MOST_MATRIX_TERMINALS)
    fr_node_fail (
        &node, &self->error, FR_INPUT_ERROR_LIMIT,
        _ ("a field study’s capacitance matrix may have %d terminals at most; a static study has no such limit"),
        MOST_MATRIX_TERMINALS);
  if (study->type == FR_STUDY_SWEEP)
    read_sweep (self, root, &node);
  if (study->type == FR_STUDY_TRANSIENT)
    read_transient (self, &node);
}
