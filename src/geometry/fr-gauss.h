/* Gauss–Legendre rules on [−1, 1]. */
#pragma once

#define FR_GAUSS_MAX_POINTS 48

typedef struct
{
  int count;
  double x[FR_GAUSS_MAX_POINTS], weight[FR_GAUSS_MAX_POINTS];
} FrGauss;

/* Exact to degree 2 @count − 1, in ascending order. Constant; any thread may ask. */
const FrGauss *fr_gauss (int count);

/* The Legendre polynomials P₀ to P_@degree at @x, and their first derivatives. */
void fr_legendre (int degree, double x, double *values, double *slopes);
