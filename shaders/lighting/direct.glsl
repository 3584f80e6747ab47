// The lamps' light, before shadows.
#include "lib/lamp.glsl"
#include "surface/response.glsl"

// The irradiance at normal incidence, and the direction towards the lamp.
vec3 lamp_irradiance(Lamp lamp, vec3 from_eye, out vec3 l)
{
  float kind = lamp.position.w;
  if (kind == SUN) {
    l = lamp.axis_z.xyz;
    return lamp.color.rgb;
  }
  vec3 towards = lamp.position.xyz - from_eye;
  float distance2 = max(dot(towards, towards), 1e-20);
  l = towards * inversesqrt(distance2);
  float falloff = 1.0 / (distance2 + lamp.color.w);
  if (kind == SPOT) {
    falloff *= smoothstep(0.0, 1.0, spot_depth(lamp, l));
  }
  else if (kind == AREA) {
    falloff *= max(lamp_cosine(lamp, l), 0.0);
  }
  return lamp.color.rgb * falloff;
}

// (f_d + f_s) NoL
vec3 lamp_reflectance(Response r, vec3 gain, vec3 v, vec3 l)
{
  vec4 h = half_vector(r.normal, v, l);
  float NoL = clamp(dot(r.normal, l), 0.0, 1.0);
  vec3 F = mix(r.F0, vec3(r.F90), fifth_power(1.0 - clamp(dot(v, h.xyz), 0.0, 1.0)));
  float DV = D_GGX(h.w, r.roughness) * V_Schlick(r.NoV, NoL, lamp_k(r.roughness));
  return ((1.0 - F) * r.albedo / PI + DV * F * gain) * NoL;
}
