/* A solved potential, piece by piece, as the solver has it. Immutable and reference-counted; any thread may read it. */
#pragma once

#include "field/fr-scheme.h"

typedef struct
{
  FrBasis basis;
  const double *coefficients; /* in volts */
} FrPotentialPiece;

/* One cell's share of a piece. */
typedef struct
{
  FrBox cell;
  int piece;
  int first, count; /* its outline in FrPotential.edges, anticlockwise; none if it fills the cell */
  bool cut;         /* a shape's surface runs through the cell or along it */
} FrPotentialPart;

/* A stretch of a conductor's surface, with the field on its left. */
typedef struct
{
  FrEdge edge;
  int piece, electrode;
} FrSurface;

typedef struct
{
  FrArena *arena;
  FrPotentialPiece *pieces;
  FrPotentialPart *parts;
  FrEdge *edges;       /* each monotonic in x and in y */
  FrSurface *surfaces; /* in order along the boundary */
  FrBox *cells;        /* all leaves of the grid, those inside conductors too */
  FrVec2 *corners;     /* at which the field is singular */
  int n_pieces, n_parts, n_surfaces, n_cells, n_corners, n_unknowns;
  double low, high;    /* the range of the conductors' voltages, and so of the potential */
  double permittivity; /* F/m */
  double error;        /* the estimate, relative to the energy */
} FrPotential;

/* From a @function of the scheme, plus a constant @shift. */
FrPotential *fr_potential_new (const FrScheme *scheme, const double *function, double shift, int n_shapes);
FrPotential *fr_potential_ref (FrPotential *self);
void fr_potential_unref (FrPotential *self);

/* The piece that holds @p, or −1 inside a conductor or outside the box. */
int fr_potential_locate (const FrPotential *self, FrVec2 p);
/* In volts, with the @gradient, which may be NULL, in V/m. */
double fr_potential_evaluate (const FrPotential *self, int piece, FrVec2 p, FrVec2 *gradient);
/* The surface nearest to @p and its @distance; NULL if there is none. */
const FrSurface *fr_potential_find_surface (const FrPotential *self, FrVec2 p, double *distance);
/* The surface charge in C/m² at parameter @u of a surface. */
double fr_potential_get_density (const FrPotential *self, const FrSurface *surface, double u);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (FrPotential, fr_potential_unref)
