// Facets with Gaussian slopes: the twin of `beckmann_brdf` in `model/gloss.py`.
// Rays are still drawn from GGX, whose longer tail covers them.
#include "tracing/bsdf/microfacet.glsl"

float beckmann_lambda(vec3 w, vec2 alpha)
{
  float a = clamp(abs(w.z) / max(length(w.xy * alpha), 1e-12), 1e-6, 1.6);
  return max(1.0 - 1.259 * a + 0.396 * a * a, 0.0) / (3.535 * a + 2.181 * a * a);
}

// Its D G2 over GGX's.
float beckmann_ratio(vec3 v, vec3 l, vec3 h, vec2 alpha)
{
  float slope2 = min(dot(h.xy / alpha, h.xy / alpha) / max(h.z * h.z, 1e-12), 80.0);
  float shadowing = 0.5 * (ggx_stretch(v, alpha) + ggx_stretch(l, alpha)) /
                    (1.0 + beckmann_lambda(v, alpha) + beckmann_lambda(l, alpha));
  return exp(-slope2) * (1.0 + slope2) * (1.0 + slope2) * shadowing;
}
