// Turns random numbers into places and directions.
#include "lib/constants.glsl"

vec2 on_disc(vec2 u)
{
  return sqrt(u.x) * vec2(cos(TAU * u.y), sin(TAU * u.y));
}

// Takes +Z to `n` (Duff and others, 2017).
mat3 basis_around(vec3 n)
{
  float side = n.z < 0.0 ? -1.0 : 1.0;
  float a = -1.0 / (side + n.z);
  float b = n.x * n.y * a;
  return mat3(vec3(1.0 + side * n.x * n.x * a, side * b, -side * n.x),
              vec3(b, side + n.y * n.y * a, -n.y),
              n);
}

// Its pdf is cosine / pi.
vec3 cosine_direction(vec3 n, vec2 u)
{
  return basis_around(n) * vec3(on_disc(u), sqrt(1.0 - u.x));
}
