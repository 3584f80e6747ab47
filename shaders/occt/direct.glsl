// The lamps' light as OCCT has it, before shadows.
#include "lib/lamp.glsl"
#include "occt/fresnel.glsl"

// glTF's falloff, with its range and its squared edge.
vec3 occt_irradiance(Lamp lamp, vec3 from_eye, out vec3 l)
{
  if (lamp.position.w == SUN) {
    l = lamp.axis_z.xyz;
    return lamp.color.rgb;
  }
  vec3 towards = lamp.position.xyz - from_eye;
  float distance2 = max(dot(towards, towards), 1e-20);
  l = towards * inversesqrt(distance2);
  float reach2 = distance2 * lamp.axis_z.w;
  float edge = lamp.position.w == SPOT ? spot_depth(lamp, l) : 1.0;
  return lamp.color.rgb * (clamp(1.0 - reach2 * reach2, 0.0, 1.0) / max(distance2, 1e-4) * edge * edge);
}

// (f_d + f_s) NoL
vec3 occt_reflectance(Lobe lobe, vec3 F0, vec3 albedo, vec3 v, vec3 l)
{
  vec4 h = half_vector(lobe.normal, v, l);
  vec2 cosines = clamp(vec2(dot(lobe.normal, v), dot(lobe.normal, l)), 0.0, 1.0);
  vec3 F = mix(F0, vec3(1.0), occt_fresnel_weight(clamp(dot(v, h.xyz), 0.0, 1.0)));
  float roughness = 0.99 * lobe.roughness + 0.01;
  float DV = D_GGX(h.w, roughness) * V_Schlick(cosines.x, cosines.y, lamp_k(roughness));
  return ((1.0 - F) * albedo / PI + DV * F) * cosines.y;
}
