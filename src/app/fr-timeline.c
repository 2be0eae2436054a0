#include "app/fr-timeline.h"

/* In unknowns, summed over the frames. Each costs about 60 bytes. */
#define BUDGET 2e6
#define FEWEST 32

static double
weight_of (const FrFrame *frame)
{
  return 300 + frame->potential->n_unknowns + frame->solid->size / 4.0;
}

static void
moment_clear (gpointer data)
{
  g_clear_pointer (&((FrMoment *) data)->frame, fr_frame_unref);
}

void
fr_timeline_init (FrTimeline *self)
{
  *self = (FrTimeline){ fr_array_new (FrMoment), fr_history_new (), -1, 0 };
  g_array_set_clear_func (self->moments, moment_clear);
}

void
fr_timeline_clear (FrTimeline *self)
{
  g_clear_pointer (&self->moments, g_array_unref);
  g_clear_pointer (&self->history, fr_history_free);
}

/* In the older three quarters, drops the half-iterations if @halves, or else every other frame. */
static void
thin (FrTimeline *self, bool halves)
{
  FrMoment *moments = fr_array_data (self->moments, FrMoment);
  const int count = fr_timeline_count (self), cursor = self->cursor;
  int kept = 0;
  for (int i = 0; i < count; i++)
    {
      FrMoment moment = moments[i];
      moments[i].frame = NULL;
      if (i == cursor)
        self->cursor = kept;
      if (i == 0 || i == cursor || i >= count * 3 / 4
          || (halves ? !fr_frame_is_half_iteration (moment.frame) : i % 2 == 0))
        moments[kept++] = moment;
      else
        {
          self->weight -= weight_of (moment.frame);
          moment_clear (&moment);
        }
    }
  g_array_set_size (self->moments, (guint) kept);
}

void
fr_timeline_append (FrTimeline *self, FrFrame *frame)
{
  if (frame->kind == FR_FRAME_STEP)
    fr_history_append (self->history, frame->quantities);
  fr_array_add (self->moments, FrMoment, fr_frame_ref (frame), self->history->n_rows);
  self->weight += weight_of (frame);
  if (self->weight < BUDGET || fr_timeline_count (self) < FEWEST)
    return;
  thin (self, true);
  if (self->weight > 0.9 * BUDGET)
    thin (self, false);
}

void
fr_timeline_truncate (FrTimeline *self, int count, bool and_history)
{
  for (int i = count; i < fr_timeline_count (self); i++)
    self->weight -= weight_of (fr_timeline_get (self, i)->frame);
  g_array_set_size (self->moments, (guint) count);
  self->cursor = MIN (self->cursor, count - 1);
  if (and_history)
    fr_history_truncate (self->history, count > 0 ? fr_timeline_get (self, count - 1)->rows : 0);
}

int
fr_timeline_find_solved (const FrTimeline *self, int index, int direction)
{
  for (; index >= 0 && index < fr_timeline_count (self); index += direction)
    if (!fr_frame_is_half_iteration (fr_timeline_get (self, index)->frame))
      return index;
  return -1;
}
