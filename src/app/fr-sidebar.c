#include "app/fr-sidebar.h"

#include "app/fr-key-row.h"
#include "base/fr-text.h"
#include "io/fr-results.h"

#include <glib/gi18n.h>

#define MOST_ROWS 200 /* of one list */

struct _FrSidebar
{
  AdwBin parent;
  GtkListBox *parameters, *vertices;
  GtkWidget *parameters_view, *scene_page, *shape_page, *solver_page, *shape_rows, *voltage_rows, *rectangle_rows,
      *circle_rows;
  GtkWidget *body_group, *body_rows, *material_rows, *static_rows, *sweep_rows, *transient_rows, *study_group,
      *damping_note;
  GtkLabel *notes, *result_names, *result_values;
  FrPlayer *player;
};

G_DEFINE_FINAL_TYPE (FrSidebar, fr_sidebar, ADW_TYPE_BIN)

static void
update_parameters (FrSidebar *self, FrDocument *document, const FrModel *model)
{
  const int count = MIN (model->n_parameters, MOST_ROWS);
  fr_key_row_resize_list (self->parameters, count, "parameters.*", NULL);
  gtk_widget_set_visible (self->parameters_view, count > 0);
  for (int i = 0; i < count; i++)
    {
      FrKeyRow *row = FR_KEY_ROW (gtk_list_box_get_row_at_index (self->parameters, i));
      fr_key_row_set_owner (row, model->parameters[i].name, NULL);
      fr_key_row_update (row, document);
    }
}

static void
show_rows (GtkWidget *rows, FrDocument *document, const char *owner, bool shown)
{
  fr_key_row_update_all (rows, document, shown ? owner : NULL);
  gtk_widget_set_visible (rows, shown);
}

static void
update_shape (FrSidebar *self, FrDocument *document, const FrModel *model, const FrShape *shape)
{
  const char *material =
      fr_scene_get_text (fr_document_get_scene (document), FR_PATH ("shapes", shape->name, "material"));
  const bool has_material =
      material != NULL && fr_scene_get (fr_document_get_scene (document), FR_PATH ("materials", material)) != NULL;
  show_rows (self->shape_rows, document, shape->name, true);
  show_rows (self->voltage_rows, document, shape->terminal >= 0 ? model->terminals[shape->terminal].name : NULL,
             shape->terminal >= 0);
  show_rows (self->rectangle_rows, document, shape->name, shape->kind == FR_OUTLINE_RECTANGLE);
  show_rows (self->circle_rows, document, shape->name, shape->kind == FR_OUTLINE_CIRCLE);
  show_rows (self->body_rows, document, shape->name, shape->elastic);
  show_rows (self->material_rows, document, material, shape->elastic && has_material);
  gtk_widget_set_visible (self->body_group, shape->elastic);

  const int count = shape->kind == FR_OUTLINE_POLYGON ? MIN (shape->n_drawn, MOST_ROWS) : 0;
  fr_key_row_resize_list (self->vertices, count, "shapes.*.polygon.*", _ ("x|y|bulge"));
  for (int i = 0; i < count; i++)
    {
      FrKeyRow *row = FR_KEY_ROW (gtk_list_box_get_row_at_index (self->vertices, i));
      g_autofree char *number = g_strdup_printf ("%d", i);
      fr_key_row_set_owner (row, shape->name, number);
      fr_key_row_update (row, document);
    }
}

static void
update_rows (FrSidebar *self)
{
  FrDocument *document = fr_player_get_document (self->player);
  /* A field that loses the focus here may commit an edit, and so replace the document's model. */
  g_autoptr (FrModel) model = fr_model_ref (fr_document_get_model (document));
  const int selection = fr_document_get_selection (document);
  update_parameters (self, document, model);
  gtk_widget_set_visible (self->shape_page, selection >= 0);
  show_rows (self->scene_page, document, NULL, selection < 0);
  if (selection >= 0)
    update_shape (self, document, model, &model->shapes[selection]);
  gtk_label_set_text (self->notes, model->notes);
  gtk_widget_set_visible (GTK_WIDGET (self->notes), *model->notes != '\0');

  fr_key_row_update_all (self->solver_page, document, NULL);
  gtk_widget_set_visible (self->study_group, model->study.type != FR_STUDY_FIELD);
  gtk_widget_set_visible (self->static_rows, model->study.type == FR_STUDY_STATIC);
  gtk_widget_set_visible (self->sweep_rows, model->study.type == FR_STUDY_SWEEP);
  gtk_widget_set_visible (self->transient_rows, model->study.type == FR_STUDY_TRANSIENT);
  gtk_widget_set_visible (self->damping_note, model->study.type != FR_STUDY_TRANSIENT);
}

static void
update_results (FrSidebar *self)
{
  if (!gtk_widget_get_mapped (GTK_WIDGET (self->result_names)))
    return;
  const FrTimeline *timeline = fr_player_get_timeline (self->player);
  const int index = fr_timeline_find_solved (timeline, timeline->cursor, -1);
  const FrFrame *frame =
      index >= 0 && !fr_player_is_stale (self->player) ? fr_timeline_get (timeline, index)->frame : NULL;
  const bool out_of_date = index != timeline->cursor || fr_player_is_busy (self->player);
  gtk_widget_set_opacity (GTK_WIDGET (self->result_values), out_of_date ? 0.45 : 1);
  if (frame == NULL && fr_player_is_busy (self->player))
    return;
  g_autoptr (GString) names = g_string_new (frame != NULL ? "" : _ ("No step is solved yet."));
  g_autoptr (GString) values = g_string_new ("");
  for (guint i = 0; frame != NULL && i < MIN (frame->quantities->len, MOST_ROWS); i++)
    {
      const FrQuantity *quantity = &g_array_index (frame->quantities, FrQuantity, i);
      g_autofree char *value = fr_quantity_format (quantity, frame->model, 5);
      g_string_append_printf (names, "%s%s", i > 0 ? "\n" : "", quantity->name);
      g_string_append_printf (values, "%s%s", i > 0 ? "\n" : "", value);
    }
  g_autofree char *depth = frame != NULL ? fr_format_si (frame->model->depth, "m", 5) : NULL;
  if (depth != NULL)
    {
      g_string_prepend (g_string_prepend_c (names, '\n'), _ ("For a depth of"));
      g_string_prepend (g_string_prepend_c (values, '\n'), depth);
    }
  gtk_label_set_text (self->result_names, names->str);
  gtk_label_set_text (self->result_values, values->str);
}

static void
fr_sidebar_class_init (FrSidebarClass *class)
{
  GtkWidgetClass *widget = GTK_WIDGET_CLASS (class);
  g_type_ensure (FR_TYPE_KEY_ROW);
  gtk_widget_class_set_template_from_resource (widget, "/org/fringe/Fringe/ui/fr-sidebar.ui");
  gtk_widget_class_bind_template_child (widget, FrSidebar, parameters);
  gtk_widget_class_bind_template_child (widget, FrSidebar, vertices);
  gtk_widget_class_bind_template_child (widget, FrSidebar, parameters_view);
  gtk_widget_class_bind_template_child (widget, FrSidebar, scene_page);
  gtk_widget_class_bind_template_child (widget, FrSidebar, shape_page);
  gtk_widget_class_bind_template_child (widget, FrSidebar, solver_page);
  gtk_widget_class_bind_template_child (widget, FrSidebar, shape_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, voltage_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, rectangle_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, circle_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, body_group);
  gtk_widget_class_bind_template_child (widget, FrSidebar, body_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, material_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, static_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, sweep_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, transient_rows);
  gtk_widget_class_bind_template_child (widget, FrSidebar, study_group);
  gtk_widget_class_bind_template_child (widget, FrSidebar, damping_note);
  gtk_widget_class_bind_template_child (widget, FrSidebar, notes);
  gtk_widget_class_bind_template_child (widget, FrSidebar, result_names);
  gtk_widget_class_bind_template_child (widget, FrSidebar, result_values);
  gtk_widget_class_bind_template_callback (widget, update_results);
}

static void
fr_sidebar_init (FrSidebar *self)
{
  gtk_widget_init_template (GTK_WIDGET (self));
}

void
fr_sidebar_set_player (FrSidebar *self, FrPlayer *player)
{
  self->player = player;
  g_signal_connect_object (fr_player_get_document (player), "changed", G_CALLBACK (update_rows), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (fr_player_get_document (player), "status", G_CALLBACK (update_rows), self,
                           G_CONNECT_SWAPPED);
  g_signal_connect_object (player, "changed", G_CALLBACK (update_results), self, G_CONNECT_SWAPPED);
}
