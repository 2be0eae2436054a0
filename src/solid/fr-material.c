/*     ψ = μ/2 (I₁ − 3) − μ ln J + λ/2 (ln J)²
 *     τ = μ (b − I) + λ ln J I,    P = τ F⁻ᵀ                         (Brandstetter 2015, eq. 4.48, without his ρ₀)
 *     A_iJkL = μ δ_ik δ_JL + (μ − λ ln J) F⁻¹_Jk F⁻¹_Li + λ′ F⁻¹_Ji F⁻¹_Lk
 *
 * In plane stress the stretch e^s across the plane makes τ_zz vanish, and λ′ = λ (1 + ds / d ln det F); else λ′ = λ.
 * MEMS strain by parts in a billion, so everything is computed from b − I, and nothing is a difference from 1. */
#include "solid/fr-material.h"

#include <math.h>

FrLaw
fr_law_new (double young, double poisson, bool plane_stress)
{
  return (FrLaw){ young / (2 * (1 + poisson)), young * poisson / ((1 + poisson) * (1 - 2 * poisson)), plane_stress };
}

/* x − ln(1 + x) */
static double
log_remainder (double x)
{
  return fabs (x) < 1e-3 ? x * x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4 - x / 5))) : x - log1p (x);
}

/* The root of μ (e^2s − 1) + λ (ln det F + s), or NAN. */
static double
log_thickness (const FrLaw *self, double log_area)
{
  double s = -self->lambda * log_area / (2 * self->mu + self->lambda);
  for (int iteration = 0; iteration < 50; iteration++)
    {
      const double e = expm1 (2 * s), slope = 2 * self->mu * (1 + e) + self->lambda;
      const double change = (self->mu * e + self->lambda * (log_area + s)) / slope;
      s -= change;
      if (slope > 0 && fabs (change) <= 1e-9 * fabs (log_area))
        return s;
    }
  return NAN;
}

bool
fr_law_respond (const FrLaw *self, const double H[4], FrResponse *response)
{
  const double mu = self->mu, lambda = self->lambda;
  const double dilation = H[0] + H[3] + H[0] * H[3] - H[1] * H[2], det = 1 + dilation;
  if (!(det > 0))
    return false;
  const double log_area = log1p (dilation), s = self->plane_stress ? log_thickness (self, log_area) : 0;
  const double log_J = log_area + s, zz = self->plane_stress ? expm1 (2 * s) : 0;
  const double xx = H[0] * (2 + H[0]) + H[1] * H[1], yy = H[3] * (2 + H[3]) + H[2] * H[2];
  const double xy = H[1] + H[2] + H[0] * H[2] + H[1] * H[3], minor = xx * yy - xy * xy;
  response->energy =
      mu / 2 * (log_remainder (xx + yy + minor) - minor + log_remainder (zz)) + lambda / 2 * log_J * log_J;

  const double tau[2][2] = { { mu * xx + lambda * log_J, mu * xy }, { mu * xy, mu * yy + lambda * log_J } };
  const double inverse[2][2] = { { (1 + H[3]) / det, -H[1] / det }, { -H[2] / det, (1 + H[0]) / det } };
  const double volume = det * sqrt (1 + zz);
  response->cauchy[0] = tau[0][0] / volume;
  response->cauchy[1] = tau[1][1] / volume;
  response->cauchy[2] = tau[0][1] / volume;
  response->cauchy[3] = self->plane_stress ? 0 : lambda * log_J / volume;

  const double bulk = self->plane_stress ? lambda * 2 * mu * (1 + zz) / (2 * mu * (1 + zz) + lambda) : lambda;
  for (int i = 0; i < 2; i++)
    for (int J = 0; J < 2; J++)
      {
        response->P[i][J] = tau[i][0] * inverse[J][0] + tau[i][1] * inverse[J][1];
        for (int k = 0; k < 2; k++)
          for (int L = 0; L < 2; L++)
            response->A[i][J][k][L] = (i == k && J == L ? mu : 0)
                                      + (mu - lambda * log_J) * inverse[J][k] * inverse[L][i]
                                      + bulk * inverse[J][i] * inverse[L][k];
      }
  return isfinite (response->energy);
}
