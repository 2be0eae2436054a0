/* The version line is put before this when it is compiled. */
layout (location = 0) in vec2 position; /* from -1 to 1 */
layout (location = 1) in vec2 local;    /* w = (z - centre) / radius, in the piece */
layout (location = 2) in float record;  /* where the piece's coefficients start */

out vec2 w;
flat out int first;

void
main ()
{
  w = local;
  first = int (record);
  gl_Position = vec4 (position, 0.0, 1.0);
}
