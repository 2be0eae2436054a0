#include "geometry/fr-gauss.h"

#include <glib.h>
#include <math.h>

void
fr_legendre (int degree, double x, double *values, double *slopes)
{
  values[0] = 1;
  slopes[0] = 0;
  for (int k = 1; k <= degree; k++)
    {
      values[k] = ((2 * k - 1) * x * values[k - 1] - (k > 1 ? (k - 1) * values[k - 2] : 0)) / k;
      slopes[k] = k * values[k - 1] + x * slopes[k - 1];
    }
}

/* The points are the roots of Pₙ, found by Newton's method; the weights are 2 / ((1 − x²) Pₙ′²). */
static void
compute_rule (FrGauss *rule, int n)
{
  double P[FR_GAUSS_MAX_POINTS + 1], dP[FR_GAUSS_MAX_POINTS + 1];
  rule->count = n;
  for (int i = 0; i < n; i++)
    {
      double x = -cos (G_PI * (i + 0.75) / (n + 0.5));
      for (int iteration = 0; iteration < 6; iteration++)
        {
          fr_legendre (n, x, P, dP);
          x -= P[n] / dP[n];
        }
      rule->x[i] = x;
      rule->weight[i] = 2 / ((1 - x * x) * dP[n] * dP[n]);
    }
}

const FrGauss *
fr_gauss (int count)
{
  static FrGauss rules[FR_GAUSS_MAX_POINTS + 1];
  static gsize ready[FR_GAUSS_MAX_POINTS + 1];
  g_assert (count >= 1 && count <= FR_GAUSS_MAX_POINTS);
  if (g_once_init_enter (&ready[count]))
    {
      compute_rule (&rules[count], count);
      g_once_init_leave (&ready[count], 1);
    }
  return &rules[count];
}
