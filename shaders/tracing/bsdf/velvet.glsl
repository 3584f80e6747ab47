// The Sheen node's Ashikhmin mode: the twin of `velvet_brdf` in `model/sheen.py`.
#include "lib/brdf.glsl"

// Its BRDF over Lambert's.
float velvet_ratio(vec3 n, vec3 v, vec3 l, float roughness)
{
  vec4 h = half_vector(n, v, l);
  vec2 cosines = max(vec2(dot(n, v), dot(n, l)), 1e-4);
  float sin2 = max(h.w, 1e-5);
  float spread = roughness * roughness;
  float pdf = exp((1.0 - 1.0 / sin2) / spread) / (spread * sin2 * sin2);
  float unshadowed = 2.0 * dot(n, h.xyz) * min(cosines.x, cosines.y) / max(dot(v, h.xyz), 1e-5);
  return pdf * clamp(unshadowed, 0.0, 1.0) / (4.0 * cosines.x * cosines.y);
}
