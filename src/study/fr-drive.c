#include "study/fr-drive.h"

#include "linalg/fr-dense.h"

/* Sums of waves show themselves in a few samples. It takes other functions to make a pulse, and those get many. */
#define FEW_SAMPLES 1024
#define MANY_SAMPLES (1 << 19)
#define MOST_VALUES (1 << 22)
#define PULSE_MAKERS "min|max|abs|exp|tan|cosh|sqrt|\\^"
#define GOLDEN 0.3819660112501051

struct _FrDrive
{
  const FrModel *model;
  double start, end, peak_time;
  int n_samples;
  double *samples; /* the terminals' voltages at each sample */
  double *range;
};

/* Unevenly spaced, so that no frequency hides between the samples. */
static double
sample_time (const FrDrive *self, int k)
{
  return self->start + (self->end - self->start) * (k + fmod (k * GOLDEN * k, 1)) / self->n_samples;
}

FrDrive *
fr_drive_new (const FrModel *model, double start, double end, GError **error)
{
  const int n = model->n_terminals;
  int count = 0;
  for (const FrTerminal *terminal = model->terminals; terminal < model->terminals + n; terminal++)
    if (terminal->waveform != NULL)
      count = MAX (count, g_regex_match_simple (PULSE_MAKERS, terminal->waveform, 0, 0) ? MANY_SAMPLES : FEW_SAMPLES);
  count = MIN (count, MOST_VALUES / MAX (n, 1));
  FrDrive *self = g_new (FrDrive, 1);
  *self = (FrDrive){ model, start, end, start, count, fr_vector_new (n * count), fr_vector_new (n) };

  double widest = 0;
  for (int k = 0; k < self->n_samples; k++)
    {
      double *voltages = FR_COLUMN (self->samples, n, k), width = 0;
      if (!fr_model_get_voltages (model, sample_time (self, k), voltages, error))
        {
          fr_drive_free (self);
          return NULL;
        }
      for (int t = 0; t < n; t++)
        {
          self->range[t] = fmax (self->range[t], fabs (voltages[t] - self->samples[t]));
          width += fabs (voltages[t] - voltages[0]);
        }
      if (width > widest)
        {
          widest = width;
          self->peak_time = sample_time (self, k);
        }
    }
  return self;
}

void
fr_drive_free (FrDrive *self)
{
  g_free (self->samples);
  g_free (self->range);
  g_free (self);
}

double
fr_drive_get_peak_time (const FrDrive *self)
{
  return self->peak_time;
}

int
fr_drive_find_idle (const FrDrive *self)
{
  for (int t = 0; t < self->model->n_terminals; t++)
    if (self->model->terminals[t].waveform != NULL && self->range[t] == 0 && self->n_samples > FEW_SAMPLES)
      return t;
  return -1;
}

static bool
lies_between (const FrDrive *self, const double *first, const double *last, double part, const double *voltages,
              double tolerance)
{
  for (int t = 0; t < self->model->n_terminals; t++)
    if (fabs (first[t] + part * (last[t] - first[t]) - voltages[t])
        > tolerance * self->range[t] + 1e-9 * fabs (voltages[t]))
      return false;
  return true;
}

bool
fr_drive_is_straight (FrDrive *self, double time, double step, double tolerance)
{
  const int n = self->model->n_terminals;
  g_autofree double *first = fr_vector_new (n), *last = fr_vector_new (n), *inner = fr_vector_new (n);
  if (self->n_samples == 0 || !fr_model_get_voltages (self->model, time, first, NULL)
      || !fr_model_get_voltages (self->model, time + step, last, NULL))
    return true;
  for (int t = 0; t < n; t++) /* the samples may have caught only the foot of a pulse */
    self->range[t] = fmax (self->range[t], fabs (last[t] - self->samples[t]));
  const double parts[] = { 0.5, GOLDEN / 2 };
  for (size_t i = 0; i < G_N_ELEMENTS (parts); i++)
    if (fr_model_get_voltages (self->model, time + parts[i] * step, inner, NULL)
        && !lies_between (self, first, last, parts[i], inner, tolerance))
      return false;
  /* A short pulse may lie between those points. */
  for (int k = (int) (self->n_samples * (time - self->start) / (self->end - self->start)); k < self->n_samples; k++)
    {
      const double part = (sample_time (self, k) - time) / step;
      if (part >= 1)
        break;
      if (part > 0 && !lies_between (self, first, last, part, FR_COLUMN (self->samples, n, k), tolerance))
        return false;
    }
  return true;
}
