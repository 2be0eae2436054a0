/* The potential at a pixel, from the solver's own harmonic series. The version line is put before this.
 *
 * A piece's record is a run of texels. Its potential is measured from the colour scale's low end, in equipotentials.
 *
 *     constant, degree, corners, the width of a pixel in w
 *     for k = 1 to degree:   the coefficients of Re w^k and of Im w^k
 *     for each corner:       its place in w, and its axis
 *                            middle, sense, its radius in w, the count of terms
 *                            for each term: its coefficient and its exponent
 */
precision highp float;
precision highp int;

in vec2 w;
flat in int first;
out vec4 colour;

uniform highp sampler2D records;
uniform sampler2D palette;
uniform float span;    /* of the colour scale */
uniform vec2 reached;  /* the lowest and highest potential */
uniform float stretch;
uniform vec3 empty;
uniform vec3 switches; /* colours, equipotentials, stale */

vec4
fetch (int index)
{
  return texelFetch (records, ivec2 (index & 1023, index >> 10), 0);
}

vec2
multiply (vec2 a, vec2 b)
{
  return vec2 (a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

/* The value, and the gradient by w. */
vec3
evaluate (vec4 head)
{
  vec3 sum = vec3 (head.x, 0.0, 0.0);
  vec2 power = vec2 (1.0, 0.0);
  int at = first + 1;
  for (int k = 1; k <= int (head.y); k++)
    {
      vec2 c = fetch (at++).xy;
      sum.yz += float (k) * vec2 (dot (c, power), c.y * power.x - c.x * power.y);
      power = multiply (power, w);
      sum.x += dot (c, power);
    }
  for (int corner = 0; corner < int (head.z); corner++)
    {
      vec4 place = fetch (at++), form = fetch (at++);
      vec2 d = w - place.xy;
      float r2 = max (dot (d, d), 1e-20), log_r = 0.5 * log (r2 / (form.z * form.z));
      float theta = form.x + form.y * atan (place.z * d.y - place.w * d.x, dot (place.zw, d));
      for (int k = 0; k < int (form.w); k++)
        {
          vec2 term = fetch (at++).xy;
          vec2 W = term.x * exp (term.y * log_r) * vec2 (cos (term.y * theta), sin (term.y * theta));
          sum += vec3 (W.y, term.y * multiply (vec2 (W.y, form.y * W.x), d / r2));
        }
    }
  return sum;
}

/* The twin of shade() in src/render/fr-picture-field.c: a change to one belongs in the other. */
void
main ()
{
  vec4 head = fetch (first);
  vec3 potential = evaluate (head);
  vec4 entry = texelFetch (palette, ivec2 (int (clamp (potential.x / span, 0.0, 1.0) * 255.0 + 0.5), 0), 0);

  float level = floor (potential.x + 0.5);
  float apart = 1.0 / max (head.w * length (vec2 (potential.y, potential.z / stretch)), 1e-9);
  float line = clamp (1.1 - abs (potential.x - level) * apart, 0.0, 1.0) * clamp ((apart - 2.0) / 3.0, 0.0, 1.0);
  if (apart >= 1e5 || level < reached.x + 0.02 || level > reached.y - 0.02)
    line = 0.0;
  float ink = mix (step (empty.g, 0.5), entry.a, switches.x);

  vec3 shade = mix (empty, entry.rgb, switches.x);
  shade = mix (shade, vec3 (ink), switches.y * line * (0.36 + 0.2 * ink));
  colour = vec4 (mix (shade, empty, 0.6 * switches.z), 1.0);
}
