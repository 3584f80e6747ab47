// What a surface does with light, whatever its source: the twin of `model/pixel.py`.
#include "lib/brdf.glsl"

// A lobe with its parameters in range, and the terms that every light shares.
struct Response {
  vec3 normal;
  float NoV;
  float roughness;
  vec3 F0;
  float F90;  // 1 in the model; less where the material turns its reflection down
  vec3 F_ss;
  vec3 albedo;  // of the diffuse term, before Fresnel
  vec3 through;  // what thin glass lets pass
};

Response respond(Lobe lobe, vec3 v)
{
  vec3 color = max(lobe.color, 0.0);
  float metallic = clamp(lobe.metallic, 0.0, 1.0);
  float transmission = clamp(lobe.transmission, 0.0, 1.0);
  float specular = max(lobe.specular, 0.0);
  float dielectric = min(dielectric_F0(clamp(lobe.ior, 1.0, 3.0)) * specular, 1.0);

  Response r;
  r.normal = lobe.normal;
  r.NoV = clamp(dot(lobe.normal, v), 0.0, 1.0);
  r.roughness = clamp(lobe.roughness, 0.0, 1.0);
  r.F0 = mix(vec3(dielectric), min(color, 1.0), metallic);
  r.F90 = mix(min(specular, 1.0), 1.0, metallic);
  vec3 grazing = max(vec3((1.0 - r.roughness) * r.F90), r.F0);
  r.F_ss = mix(r.F0, grazing, fifth_power(1.0 - r.NoV));
  r.albedo = color * ((1.0 - metallic) * (1.0 - transmission));
  r.through = color * (1.0 - r.F_ss) * ((1.0 - metallic) * transmission);
  return r;
}

// The share of what lies behind the surface that shows through it.
vec3 transmittance(Surface surface, vec3 v)
{
  vec3 through = surface.transparency;
  for (int i = 0; i < SHADED_LOBES; i++) {
    through += surface.lobes[i].weight * respond(surface.lobes[i], v).through;
  }
  return max(through, 0.0);
}
