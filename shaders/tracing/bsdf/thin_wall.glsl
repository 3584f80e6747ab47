// Glass with both faces in one surface: the twin of `thin_wall` in `model/gloss.py`.
#include "tracing/bsdf/fresnel.glsl"

// Below this the sheet counts as smooth, and what it lets through is the material's transparency.
#define SHEET_SMOOTHEST 0.02

// What it lets through.
vec3 sheet_response(float cosine, float ior, vec3 color, vec3 tint, vec2 film, out vec3 reflected)
{
  vec3 F = boundary_fresnel(cosine, ior, tint, film);
  vec3 back = F;
#ifdef HAS_THIN_FILM
  // As in Cycles, the back face's film takes its optical thickness from the relative index.
  back = boundary_fresnel(sqrt(max(1.0 - (1.0 - cosine * cosine) / (ior * ior), 0.0)), 1.0 / ior, tint, film / vec2(1.0, ior));
#endif
  vec3 left = through_slab(cosine, ior, min(color, 1.0));
  vec3 passed = left * (1.0 - F) * (1.0 - back) / max(1.0 - back * back * left * left, 1e-6);
  reflected = F + back * left * passed;
  return passed;
}

// Two refractions blur about as much as one reflection of this roughness (Kulla and Conty 2017).
float sheet_roughness(float roughness, float ior)
{
  float widening = 3.4 * max(ior - 1.0, 0.0) * (ior - 0.5) * (ior - 0.5) / (ior * ior * ior);
  return min(roughness * sqrt(sqrt(widening)), 1.0);
}
