// Samples GGX. Directions are in the lobe's own frame, whose normal is +Z.
#include "lib/constants.glsl"

// A facet that `v` sees, drawn from a spherical cap (Dupuy and Benyoub 2023).
vec3 ggx_visible_normal(vec3 v, vec2 alpha, vec2 u)
{
  vec3 stretched = normalize(vec3(v.xy * alpha, v.z));
  float z = (1.0 - u.x) * (1.0 + stretched.z) - stretched.z;
  vec3 h = stretched + vec3(sqrt(max(1.0 - z * z, 0.0)) * vec2(cos(TAU * u.y), sin(TAU * u.y)), z);
  return normalize(vec3(h.xy * alpha, max(h.z, 1e-7)));
}
