#include "linalg/fr-eigen.h"

#include "linalg/fr-dense.h"
#include "linalg/fr-factor.h"

#include <math.h>

/* The Rayleigh quotient gains (ω₁/ω₂)⁴ an iteration. Where that is slow, ω₂ is as good an answer as ω₁. */
#define MAX_ITERATIONS 200

/* Makes @x M-orthogonal to the M-orthonormal @basis, and of M-norm 1. Leaves M x in @Mx. */
static void
orthonormalise (const FrSparse *M, int n_basis, const double *basis, double *x, double *Mx)
{
  const int n = M->pattern->size;
  for (int pass = n_basis > 0 ? 0 : 1; pass < 2; pass++)
    {
      fr_zero (n, Mx);
      fr_sparse_apply (M, 1, x, Mx);
      for (int k = 0; pass == 0 && k < n_basis; k++)
        fr_axpy (n, -fr_dot (n, Mx, FR_COLUMN (basis, n, k)), FR_COLUMN (basis, n, k), x);
    }
  const double scale = 1 / sqrt (fr_dot (n, x, Mx));
  fr_scale (n, scale, x);
  fr_scale (n, scale, Mx);
}

double
fr_eigen_lowest (const FrSparse *K, const FrSparse *M, int n_null, const double *null)
{
  const int n = K->pattern->size;
  if (n <= n_null)
    return 0;
  g_autofree double *basis = fr_vector_copy (n * n_null, null);
  g_autofree double *x = fr_vector_new (n);
  g_autofree double *Mx = fr_vector_new (n);
  for (int k = 0; k < n_null; k++)
    orthonormalise (M, k, basis, FR_COLUMN (basis, n, k), Mx);

  /* A singular K gets the least shift that rounding cannot undo. */
  double shift = 0;
  for (int i = 0; n_null > 0 && i < n; i++)
    shift = fmax (shift, 1e-13 * *fr_sparse_diagonal (K, i) / *fr_sparse_diagonal (M, i));
  g_autoptr (FrSparse) shifted = fr_sparse_new (K->pattern);
  fr_sparse_add (shifted, 1, K);
  fr_sparse_add (shifted, shift, M);
  g_autoptr (FrFactor) factor = fr_factor_new ();
  if (!fr_factor_definite (factor, shifted))
    return 0;

  for (int i = 0; i < n; i++)
    x[i] = 1 + sin (i * (i + 0.5));
  double value = INFINITY;
  for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++)
    {
      orthonormalise (M, n_null, basis, x, Mx);
      fr_copy (n, Mx, x);
      fr_factor_solve (factor, x);
      const double before = value;
      value = 1 / fr_dot (n, x, Mx);
      if (fabs (before - value) <= 1e-9 * value)
        break;
    }
  return fmax (value - shift, 0);
}
