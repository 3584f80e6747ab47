#include "lib/lamp.glsl"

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
    float cosine = max(lamp_cosine(lamp, l), 0.0);
    falloff *= cosine;
#ifdef WORLD_SHADOWS
    // Cycles's spread: a honeycomb grid, which keeps the lamp's power. Its size blurs a narrow beam.
    float half_spread = min(acos(lamp.axis_x.w) + 0.5 * lamp.shadow.w * inversesqrt(distance2) * lamp.axis_x.w, 1.5707);
    float slope = sqrt(max(1.0 - cosine * cosine, 0.0)) / max(cosine, 1e-6);
    falloff *= max(tan(half_spread) - slope, 0.0) / max(tan(half_spread) - half_spread, 1e-6);
#endif
  }
  return lamp.color.rgb * falloff;
}
