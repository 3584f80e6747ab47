// The lamps' light, before shadows.
#include "lighting/lamp_irradiance.glsl"
#include "surface/response.glsl"

// (f_d + f_s) NoL, with each of the two `terms` switched on by 1
vec3 lamp_reflectance(Response r, vec3 gain, vec3 v, vec3 l, vec2 terms)
{
  vec4 h = half_vector(r.normal, v, l);
  float NoL = clamp(dot(r.normal, l), 0.0, 1.0);
  vec3 F = mix(r.F0, vec3(r.F90), fifth_power(1.0 - clamp(dot(v, h.xyz), 0.0, 1.0)));
  float DV = D_GGX(h.w, r.roughness) * V_Schlick(r.NoV, NoL, lamp_k(r.roughness));
  return ((1.0 - F) * r.albedo / PI * terms.x + DV * F * gain * terms.y) * NoL;
}
