/* The lowest natural vibration of a discrete structure. */
#pragma once

#include "linalg/fr-sparse.h"

/* The least ω² with K x = ω² M x, leaving out the @n_null vectors, stored one after another in @null, that span the
 * null space of K. 0 if there is none, or K is not positive semidefinite. */
double fr_eigen_lowest (const FrSparse *K, const FrSparse *M, int n_null, const double *null);
