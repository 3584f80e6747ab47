#include "lib/sampling.glsl"

// Mirrors `v` in a visible facet of GGX, by spherical caps (Dupuy and Benyoub, 2023). `rank` is the
// ray's place among `count`, and `core` the share of the lobe that they sample.
vec3 glossy_direction(vec3 n, vec3 v, float roughness, float rank, float count, float core)
{
  mat3 axes = frame_around(normalize(n + vec3(1e-5, 0.0, 0.0)));
  vec3 stretch = vec3(vec2(max(roughness * roughness, 1e-4)), 1.0);
  vec3 eye = normalize(v * axes * stretch);
  float z = 1.0 - core * (rank + 0.5) / count * (1.0 + eye.z);
  float turn = TAU * fract(0.618034 * rank);
  vec3 facet = vec3(sqrt(max(1.0 - z * z, 0.0)) * vec2(cos(turn), sin(turn)), z) + eye;
  return reflect(-v, axes * normalize(facet * stretch));
}
