#include "lib/sampling.glsl"
#include "lib/visible_normal.glsl"

// Mirrors `v` in a visible facet. `rank` is the ray's place among `count`, and `core` the share of
// the lobe that they sample.
vec3 glossy_direction(vec3 n, vec3 v, float roughness, float rank, float count, float core)
{
  mat3 axes = frame_around(normalize(n + vec3(1e-5, 0.0, 0.0)));
  vec2 u = vec2(core * (rank + 0.5) / count, fract(0.618034 * rank));
  return reflect(-v, axes * ggx_visible_normal(v * axes, vec2(max(roughness * roughness, 1e-4)), u));
}
