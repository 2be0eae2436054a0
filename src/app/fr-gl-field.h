/* Shades a picture's potential with OpenGL. Every call needs the context that it was made in. */
#pragma once

#include "render/fr-picture.h"

typedef struct _FrGlField FrGlField;

FrGlField *fr_gl_field_new (GError **error);
void fr_gl_field_free (FrGlField *self);
void fr_gl_field_draw (FrGlField *self, const FrPicture *picture);
