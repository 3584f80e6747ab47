// What a material for rays must know of its own layers, before any light is scattered.

#include "tracing/bsdf/thin_wall.glsl"

// The share of the light from below that gets through a coat.
vec3 node_layers_coat(float cosine, float amount, float ior, vec3 tint)
{
  amount = max(amount, 0.0);
  ior = max(ior, 1.0);
  cosine = clamp(cosine, 0.0, 1.0);
  float reflected = min(amount * dielectric_fresnel(cosine, ior), 1.0);
  return (1.0 - reflected) * max(mix(vec3(1.0), through_slab(cosine, ior, tint), amount), 0.0);
}

// What a thin wall lets through unbent.
vec3 node_layers_sheet(float cosine, float roughness, float ior, vec3 color, vec3 tint, vec2 film)
{
  ior = max(ior, 1e-3);
  vec3 reflected;
  vec3 passed = sheet_response(clamp(cosine, 1e-4, 1.0), ior, color, max(tint, 0.0), film, reflected);
  return passed * float(sheet_roughness(roughness, ior) < SHEET_SMOOTHEST);
}
