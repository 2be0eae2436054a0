/* A look ahead at the terminals' voltages over a span of time. */
#pragma once

#include "scene/fr-model.h"

typedef struct _FrDrive FrDrive;

/* Fails if a voltage has no value somewhere in the span. @model is borrowed. */
FrDrive *fr_drive_new (const FrModel *model, double start, double end, GError **error);
void fr_drive_free (FrDrive *self);

/* A time at which the voltages lie farthest apart. */
double fr_drive_get_peak_time (const FrDrive *self);
/* A terminal whose voltage uses the time and yet was the same at every look; or −1. */
int fr_drive_find_idle (const FrDrive *self);
/* Whether every voltage runs straight from @time to @time + @step, within @tolerance of its range. */
bool fr_drive_is_straight (FrDrive *self, double time, double step, double tolerance);
