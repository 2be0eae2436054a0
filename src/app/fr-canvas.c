#include "app/fr-canvas.h"

#include "app/fr-gl-field.h"
#include "base/fr-text.h"

#include <glib/gi18n.h>

/* The size of the box on screen, in pixels. */
#define SMALLEST 20.0
#define LARGEST 3e6

enum
{
  PROP_TOOL = 1,
  PROP_STRETCH,
  PROP_READOUT,
};

struct _FrCanvas
{
  AdwBin parent;
  GtkGLArea *gl_area;
  GtkDrawingArea *drawing_area;
  GtkWidget *banner;
  GtkLabel *banner_label;

  FrPlayer *player;
  FrGlField *gl;
  bool without_gl;
  FrView view;
  FrBox fitted; /* what the view keeps in sight as it is resized; empty once the user has moved it */
  bool choose_stretch;
  unsigned layers;
  FrTools tools;
  FrVec2 drag_start, panned_from;
  bool dragging, panning;
};

G_DEFINE_FINAL_TYPE (FrCanvas, fr_canvas, ADW_TYPE_BIN)

static FrModel *
sketch_of (FrCanvas *self)
{
  return fr_document_get_model (fr_player_get_document (self->player));
}

static FrPicture
make_picture (FrCanvas *self)
{
  const FrFrame *frame = fr_player_get_frame (self->player);
  const FrScales *scales = fr_player_get_scales (self->player);
  const bool stale = fr_player_is_stale (self->player);
  return (FrPicture){
    .model = frame != NULL && !stale ? frame->model : sketch_of (self),
    .frame = frame,
    .view = self->view,
    .theme = fr_theme_get (adw_style_manager_get_dark (adw_style_manager_get_default ())),
    .layers = self->layers,
    .colours = scales->colours,
    .traction = scales->traction,
    .stale = stale,
  };
}

static void
update_banner (FrCanvas *self)
{
  const GError *error = fr_player_get_error (self->player);
  const FrFrame *frame = fr_player_get_frame (self->player);
  const char *hint = fr_tools_get_hint (&self->tools);
  if (hint == NULL && fr_player_shows_past (self->player))
    hint = _ ("This is from before your last change: the panel shows the present values");
  const char *warning =
      frame != NULL && frame->warnings->len > 0 ? frame->warnings->pdata[frame->warnings->len - 1] : NULL;
  const bool hinting = hint != NULL && (self->tools.tool != FR_TOOL_SELECT || (error == NULL && warning == NULL));
  const char *text = hinting ? hint : error != NULL ? error->message : warning;
  gtk_widget_set_visible (self->banner, text != NULL);
  if (text == NULL || g_str_equal (text, gtk_label_get_text (self->banner_label)))
    return;
  gtk_label_set_text (self->banner_label, text);
  gtk_widget_set_css_classes (self->banner, (const char *[]){ "banner",
                                                              hinting         ? "hint"
                                                              : error != NULL ? "failure"
                                                                              : "caution",
                                                              NULL });
}

/* After a change that leaves the field's picture as it is. */
static void
refresh_tools (FrCanvas *self)
{
  gtk_widget_queue_draw (GTK_WIDGET (self->drawing_area));
  gtk_widget_set_cursor_from_name (GTK_WIDGET (self), self->panning ? "grabbing" : fr_tools_get_cursor (&self->tools));
  update_banner (self);
  g_object_notify (G_OBJECT (self), "tool");
  g_object_notify (G_OBJECT (self), "readout");
}

static void
refresh (FrCanvas *self)
{
  gtk_gl_area_queue_render (self->gl_area);
  gtk_widget_queue_draw (GTK_WIDGET (self->drawing_area));
  update_banner (self);
  g_object_notify (G_OBJECT (self), "readout");
}

static void
refit (FrCanvas *self)
{
  if (self->choose_stretch && self->view.size.x > 0)
    {
      self->view.stretch = fr_picture_choose_stretch (&self->view, sketch_of (self));
      self->choose_stretch = false;
      g_object_notify (G_OBJECT (self), "stretch");
    }
  if (self->fitted.min.x < self->fitted.max.x)
    fr_picture_fit (&self->view, self->fitted);
  refresh (self);
}

void
fr_canvas_fit (FrCanvas *self)
{
  self->fitted = sketch_of (self)->box;
  refit (self);
}

static void
on_replaced (FrCanvas *self)
{
  fr_tools_choose (&self->tools, FR_TOOL_SELECT);
  self->choose_stretch = true;
  fr_canvas_fit (self);
  refresh_tools (self);
}

/* A box that is typed, or undone, stays in sight. One that is dragged must not move the view under the hand. */
static void
on_edited (FrCanvas *self)
{
  if (!self->dragging && self->fitted.min.x < self->fitted.max.x
      && g_strcmp0 (fr_document_get_gesture (fr_player_get_document (self->player)), "drag") != 0)
    fr_canvas_fit (self);
}

static void
zoom_about (FrCanvas *self, double factor, FrVec2 pixel)
{
  const FrVec2 fixed = fr_view_from_screen (&self->view, pixel);
  const double size = fr_box_size (fr_view_box_to_screen (&self->view, sketch_of (self)->box));
  self->view.scale *= factor > 1 ? MAX (1, MIN (factor, LARGEST / size)) : MIN (1, MAX (factor, SMALLEST / size));
  self->view.centre = fr_vec2_add (self->view.centre, fr_vec2_sub (fixed, fr_view_from_screen (&self->view, pixel)));
  self->fitted = FR_BOX_EMPTY;
  refresh (self);
}

void
fr_canvas_zoom (FrCanvas *self, double factor)
{
  zoom_about (self, factor,
              isfinite (self->tools.pointer.x) ? self->tools.pointer : fr_vec2_scale (0.5, self->view.size));
}

static void
on_resize (FrCanvas *self, int width, int height)
{
  self->view.size = fr_vec2 (width, height);
  refit (self);
}

static gboolean
hide_widget (gpointer widget)
{
  gtk_widget_set_visible (widget, FALSE);
  return G_SOURCE_REMOVE;
}

static void
on_realize (FrCanvas *self)
{
  g_autoptr (GError) error = NULL;
  gtk_gl_area_make_current (self->gl_area);
  if (gtk_gl_area_get_error (self->gl_area) == NULL)
    self->gl = fr_gl_field_new (&error);
  self->without_gl = self->gl == NULL;
  if (!self->without_gl)
    return;
  g_debug ("drawing without OpenGL: %s", (error != NULL ? error : gtk_gl_area_get_error (self->gl_area))->message);
  g_idle_add_full (G_PRIORITY_HIGH_IDLE, hide_widget, g_object_ref (self->gl_area), g_object_unref);
}

static void
on_unrealize (FrCanvas *self, GtkGLArea *area)
{
  if (self->gl != NULL)
    gtk_gl_area_make_current (area);
  g_clear_pointer (&self->gl, fr_gl_field_free);
}

static gboolean
on_render (FrCanvas *self)
{
  const FrPicture picture = make_picture (self);
  if (self->gl != NULL)
    fr_gl_field_draw (self->gl, &picture);
  return TRUE;
}

static void
draw (GtkDrawingArea *area, cairo_t *cr, int width G_GNUC_UNUSED, int height G_GNUC_UNUSED, gpointer data)
{
  FrCanvas *self = data;
  const FrPicture picture = make_picture (self);
  if (self->without_gl)
    fr_picture_draw_field (&picture, cr, gtk_widget_get_scale_factor (GTK_WIDGET (area)));
  fr_picture_draw_layers (&picture, cr);
  fr_tools_draw (&self->tools, cr, picture.theme);
  FrVec2 place;
  if (fr_error_get_place (fr_player_get_error (self->player), &place))
    for (int pass = 0; pass < 2; pass++)
      {
        fr_paint_disc (cr, fr_view_to_screen (&self->view, place), 15);
        fr_paint_stroke (cr, pass == 0 ? picture.theme->halo : picture.theme->error, pass == 0 ? 6 : 3);
      }
  fr_picture_draw_legends (&picture, cr);
}

static void
on_drag_begin (FrCanvas *self, double x, double y, GtkGestureSingle *gesture)
{
  gtk_widget_grab_focus (GTK_WIDGET (self->drawing_area));
  self->drag_start = fr_vec2 (x, y);
  self->panned_from = self->view.centre;
  self->dragging = true;
  self->panning = gtk_gesture_single_get_current_button (gesture) != GDK_BUTTON_PRIMARY
                  || !fr_tools_press (&self->tools, self->drag_start);
  refresh_tools (self);
}

static void
on_drag_update (FrCanvas *self, double dx, double dy)
{
  if (!self->panning)
    {
      fr_tools_move (&self->tools, fr_vec2_add (self->drag_start, fr_vec2 (dx, dy)));
      refresh_tools (self);
    }
  else if (hypot (dx, dy) > 3 || !fr_vec2_equal (self->view.centre, self->panned_from))
    {
      self->view.centre = fr_vec2_sub (self->panned_from, fr_view_turn_back (&self->view, fr_vec2 (dx, dy)));
      self->fitted = FR_BOX_EMPTY;
      refresh (self);
    }
}

static void
on_drag_end (FrCanvas *self, double dx, double dy)
{
  if (!self->panning)
    fr_tools_release (&self->tools, fr_vec2_add (self->drag_start, fr_vec2 (dx, dy)));
  self->dragging = self->panning = false;
  refresh_tools (self);
}

static void
on_motion (FrCanvas *self, double x, double y)
{
  if (self->dragging || fr_vec2_equal (self->tools.pointer, fr_vec2 (x, y)))
    return;
  self->tools.pointer = fr_vec2 (x, y);
  refresh_tools (self);
}

static void
on_leave (FrCanvas *self)
{
  on_motion (self, NAN, NAN);
}

static gboolean
on_scroll (FrCanvas *self, double dx G_GNUC_UNUSED, double dy, GtkEventControllerScroll *controller)
{
  const bool wheel = gtk_event_controller_scroll_get_unit (controller) == GDK_SCROLL_UNIT_WHEEL;
  if (!self->dragging)
    fr_canvas_zoom (self, pow (1.25, wheel ? -dy : -dy / 30));
  return TRUE;
}

static gboolean
on_key (FrCanvas *self, guint key)
{
  if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter)
    fr_tools_close_polygon (&self->tools);
  else if (key >= GDK_KEY_Left && key <= GDK_KEY_Down)
    fr_tools_nudge (&self->tools, fr_vec2 ((key == GDK_KEY_Right) - (key == GDK_KEY_Left),
                                           (key == GDK_KEY_Up) - (key == GDK_KEY_Down)));
  else
    return FALSE;
  refresh_tools (self);
  return TRUE;
}

static char *
describe_pointer (FrCanvas *self)
{
  if (self->player == NULL || !isfinite (self->tools.pointer.x))
    return g_strdup ("");
  const FrVec2 p = fr_view_from_screen (&self->view, self->tools.pointer);
  const FrFrame *frame = fr_player_is_stale (self->player) ? NULL : fr_player_get_frame (self->player);
  const int piece = frame != NULL ? fr_potential_locate (frame->potential, p) : -1;
  const double grain = pow (10, floor (log10 (1 / (self->view.scale * self->view.stretch))));
  g_autofree char *x = fr_format_si (grain * round (p.x / grain), "m", 8),
                  *y = fr_format_si (grain * round (p.y / grain), "m", 8);
  if (piece < 0)
    return g_strdup_printf ("x %s    y %s", x, y);
  FrVec2 gradient;
  g_autofree char *potential = fr_format_si (fr_potential_evaluate (frame->potential, piece, p, &gradient), "V", 4);
  g_autofree char *field = fr_format_si (fr_vec2_length (gradient), "V/m", 4);
  return g_strdup_printf ("x %s    y %s    φ %s    |E| %s", x, y, potential, field);
}

static void
fr_canvas_get_property (GObject *object, guint id, GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  FrCanvas *self = FR_CANVAS (object);
  g_auto (GStrv) tools = g_strsplit (FR_TOOL_NAMES, "|", -1);
  if (id == PROP_TOOL)
    g_value_set_string (value, tools[self->tools.tool]);
  else if (id == PROP_STRETCH)
    g_value_set_double (value, self->view.stretch);
  else
    g_value_take_string (value, describe_pointer (self));
}

static void
fr_canvas_set_property (GObject *object, guint id, const GValue *value, GParamSpec *spec G_GNUC_UNUSED)
{
  FrCanvas *self = FR_CANVAS (object);
  if (id == PROP_TOOL)
    {
      fr_tools_choose (&self->tools, (FrTool) MAX (fr_key_find_choice (FR_TOOL_NAMES, g_value_get_string (value)), 0));
      gtk_widget_grab_focus (GTK_WIDGET (self->drawing_area));
      refresh_tools (self);
    }
  else if (g_value_get_double (value) != self->view.stretch)
    {
      /* Past the stretch that fills the view, the floor stays where it is and the rest goes out of sight above. */
      const double floor_y = sketch_of (self)->box.min.y, ratio = self->view.stretch / g_value_get_double (value);
      if (fr_view_shows (&self->view, fr_box_at (fr_vec2 (self->view.centre.x, floor_y))))
        self->view.centre.y = floor_y + (self->view.centre.y - floor_y) * ratio;
      self->view.stretch = g_value_get_double (value);
      self->fitted = FR_BOX_EMPTY;
      refresh (self);
    }
}

static gboolean
fr_canvas_grab_focus (GtkWidget *widget)
{
  return gtk_widget_grab_focus (GTK_WIDGET (FR_CANVAS (widget)->drawing_area));
}

static void
fr_canvas_finalize (GObject *object)
{
  fr_tools_clear (&FR_CANVAS (object)->tools);
  G_OBJECT_CLASS (fr_canvas_parent_class)->finalize (object);
}

static void
fr_canvas_class_init (FrCanvasClass *class)
{
  GObjectClass *object = G_OBJECT_CLASS (class);
  GtkWidgetClass *widget = GTK_WIDGET_CLASS (class);
  object->finalize = fr_canvas_finalize;
  object->get_property = fr_canvas_get_property;
  object->set_property = fr_canvas_set_property;
  widget->grab_focus = fr_canvas_grab_focus;
  g_object_class_install_property (object, PROP_TOOL,
                                   g_param_spec_string ("tool", NULL, NULL, "select", G_PARAM_READWRITE));
  g_object_class_install_property (object, PROP_STRETCH,
                                   g_param_spec_double ("stretch", NULL, NULL, 1, 100, 1, G_PARAM_READWRITE));
  g_object_class_install_property (object, PROP_READOUT,
                                   g_param_spec_string ("readout", NULL, NULL, "", G_PARAM_READABLE));

  gtk_widget_class_set_template_from_resource (widget, "/org/fringe/Fringe/ui/fr-canvas.ui");
  gtk_widget_class_bind_template_child (widget, FrCanvas, gl_area);
  gtk_widget_class_bind_template_child (widget, FrCanvas, drawing_area);
  gtk_widget_class_bind_template_child (widget, FrCanvas, banner);
  gtk_widget_class_bind_template_child (widget, FrCanvas, banner_label);
  gtk_widget_class_bind_template_callback (widget, on_realize);
  gtk_widget_class_bind_template_callback (widget, on_unrealize);
  gtk_widget_class_bind_template_callback (widget, on_render);
  gtk_widget_class_bind_template_callback (widget, on_resize);
  gtk_widget_class_bind_template_callback (widget, on_drag_begin);
  gtk_widget_class_bind_template_callback (widget, on_drag_update);
  gtk_widget_class_bind_template_callback (widget, on_drag_end);
  gtk_widget_class_bind_template_callback (widget, on_motion);
  gtk_widget_class_bind_template_callback (widget, on_leave);
  gtk_widget_class_bind_template_callback (widget, on_scroll);
  gtk_widget_class_bind_template_callback (widget, on_key);
}

static void
fr_canvas_init (FrCanvas *self)
{
  self->view = (FrView){ .scale = 1, .stretch = 1 };
  self->layers = FR_LAYER_ALL;
  gtk_widget_init_template (GTK_WIDGET (self));
  gtk_drawing_area_set_draw_func (self->drawing_area, draw, self, NULL);
}

void
fr_canvas_set_player (FrCanvas *self, FrPlayer *player)
{
  FrDocument *document = fr_player_get_document (player);
  self->player = player;
  fr_tools_init (&self->tools, player, &self->view);
  g_signal_connect_object (player, "changed", G_CALLBACK (refresh), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "status", G_CALLBACK (refresh_tools), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "replaced", G_CALLBACK (on_replaced), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (document, "changed", G_CALLBACK (on_edited), self, G_CONNECT_SWAPPED);
  g_signal_connect_object (adw_style_manager_get_default (), "notify::dark", G_CALLBACK (refresh), self,
                           G_CONNECT_SWAPPED);
}

void
fr_canvas_show_layer (FrCanvas *self, FrLayer layer, bool shown)
{
  self->layers = shown ? self->layers | layer : self->layers & ~(unsigned) layer;
  refresh (self);
}

void
fr_canvas_command (FrCanvas *self, void (*command) (FrTools *))
{
  command (&self->tools);
  refresh_tools (self);
}

const FrView *
fr_canvas_get_view (FrCanvas *self)
{
  return &self->view;
}

bool
fr_canvas_uses_gl (FrCanvas *self)
{
  return !self->without_gl;
}
