// A layer of varnish: the twin of `coated_brdf` in `model/gloss.py`.
#include "tracing/bsdf/energy.glsl"
#include "tracing/bsdf/fresnel.glsl"
#include "tracing/bsdf/gloss.glsl"

// `below` is the light that reaches the layer, and becomes the light that gets through it.
Gloss coat_of(Lobe lobe, vec3 view, vec3 face_normal, float least_roughness, inout vec3 below)
{
  float amount = max(lobe.coat, 0.0);
  float roughness = clamp(lobe.coat_roughness, least_roughness, 1.0);
  Gloss it;
  it.frame = basis_around(reflecting_normal(lobe.coat_normal, view, face_normal));
  it.v = view_in(it.frame, view);
  it.alpha = amount > 0.0 ? max(roughness * roughness, LEAST_ALPHA) : LEAST_ALPHA;
  it.eta = max(lobe.coat_ior, 1.0);
  vec4 albedo = ggx_albedos(it.v.z, roughness, it.eta);
  vec3 gain = amount * multiple_scattering_gain(albedo.xy, vec3(mean_fresnel(dielectric_F0(it.eta))));
  it.weight = below * gain;
  it.albedo = it.weight * albedo.z;
  it.chance = 0.0;
  below *= max(1.0 - gain * albedo.z, 0.0);
  below *= max(mix(vec3(1.0), through_slab(it.v.z, it.eta, lobe.coat_tint), amount), 0.0);
  return it;
}
