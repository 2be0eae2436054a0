/* The compressible Neo-Hookean solid at one point, in plane strain or plane stress. It never sees a mesh. */
#pragma once

#include <stdbool.h>

typedef struct
{
  double mu, lambda; /* Pa */
  bool plane_stress;
} FrLaw;

/* Tensors are indexed [i][J]: a direction now, and one as drawn. All is per drawn volume. */
typedef struct
{
  double energy;
  double P[2][2];       /* the first Piola–Kirchhoff stress */
  double A[2][2][2][2]; /* ∂P[i][J] / ∂F[k][L] */
  double cauchy[4];     /* xx, yy, xy, zz */
} FrResponse;

FrLaw fr_law_new (double young, double poisson, bool plane_stress);
/* At the displacement gradient @H = F − I, stored by rows. False if the material is turned inside out. */
bool fr_law_respond (const FrLaw *self, const double H[4], FrResponse *response);
