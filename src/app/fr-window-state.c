/* The window's state as JSON. A script activates the action "describe" and then reads the state of the action "state".
 */
#include "app/fr-key-row.h"
#include "app/fr-window-private.h"
#include "io/fr-json.h"

static json_t *
describe_bounds (FrWindow *self, GtkWidget *widget)
{
  graphene_rect_t r;
  double dx, dy;
  gtk_native_get_surface_transform (GTK_NATIVE (self), &dx, &dy);
  if (!gtk_widget_compute_bounds (widget, GTK_WIDGET (self), &r))
    return json_null ();
  return json_pack ("[ffff]", r.origin.x + dx, r.origin.y + dy, (double) r.size.width, (double) r.size.height);
}

/* Each control on screen, under the path of its row or else its own name, then its kind. */
static void
list_controls (FrWindow *self, GtkWidget *widget, const char *row, json_t *controls)
{
  if (!gtk_widget_get_mapped (widget))
    return;
  g_autofree char *path = FR_IS_KEY_ROW (widget) ? fr_key_row_get_path (FR_KEY_ROW (widget)) : NULL;
  const char *action = GTK_IS_ACTIONABLE (widget) ? gtk_actionable_get_action_name (GTK_ACTIONABLE (widget)) : NULL;
  const char *name = row != NULL      ? row
                     : action != NULL ? action
                                      : gtk_buildable_get_buildable_id (GTK_BUILDABLE (widget));
  const char *kind = GTK_IS_RANGE (widget)   ? "slider"
                     : GTK_IS_ENTRY (widget) ? "field"
                     : GTK_IS_DROP_DOWN (widget) || GTK_IS_BUTTON (widget) || GTK_IS_SWITCH (widget)
                             || GTK_IS_MENU_BUTTON (widget) || GTK_IS_STACK_SWITCHER (widget)
                         ? "button"
                         : NULL;
  if (kind != NULL && name != NULL)
    {
      g_autofree char *key = g_strjoin (" ", name, kind, NULL);
      if (json_object_get (controls, key) == NULL)
        json_object_set_new (controls, key, json_array ());
      json_array_append_new (json_object_get (controls, key), describe_bounds (self, widget));
      return;
    }
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    list_controls (self, child, path != NULL ? path : row, controls);
}

static json_t *
describe_frame (const FrFrame *frame)
{
  static const char *const kinds[] = { "field-solved", "body-moved", "waypoint", "step" };
  json_t *values = json_object ();
  for (guint i = 0; i < frame->quantities->len; i++)
    {
      const FrQuantity *quantity = &g_array_index (frame->quantities, FrQuantity, i);
      json_object_set_new (values, quantity->name, json_real (quantity->value));
    }
  return json_pack ("{ss si si so}", "kind", kinds[frame->kind], "iteration", frame->iteration, "field_unknowns",
                    frame->potential->n_unknowns, "values", values);
}

char *
fr_window_describe (FrWindow *self)
{
  const FrFrame *frame = fr_player_get_frame (self->player);
  const FrTimeline *timeline = fr_player_get_timeline (self->player);
  const GError *error = fr_player_get_error (self->player);
  const FrView *view = fr_canvas_get_view (self->canvas);
  const FrVec2 origin = fr_view_to_screen (view, fr_vec2 (0, 0)), scale = fr_view_turn (view, fr_vec2 (1, 1));
  json_t *controls = json_object ();
  list_controls (self, GTK_WIDGET (self), NULL, controls);
  g_autoptr (json_t) state = json_pack (
      "{sO sb sb sb sb sb si si si ss* so* so s[ff] s[ff] so}", "scene",
      fr_scene_get_root (fr_document_get_scene (self->document)), "modified", fr_document_is_modified (self->document),
      "playing", fr_player_is_playing (self->player), "busy", fr_player_is_busy (self->player), "stale",
      fr_player_is_stale (self->player), "gl", fr_canvas_uses_gl (self->canvas), "selection",
      fr_document_get_selection (self->document), "cursor", timeline->cursor, "frames", fr_timeline_count (timeline),
      "error", error != NULL ? error->message : NULL, "frame", frame != NULL ? describe_frame (frame) : NULL, "canvas",
      describe_bounds (self, GTK_WIDGET (self->canvas)), "origin", origin.x, origin.y, "scale", scale.x, scale.y,
      "controls", controls);
  return state != NULL ? fr_json_print (state) : g_strdup ("{}");
}
